#include "config/source.hpp"

#include "base/topic.hpp"
#include "config/plant.hpp"
#include "config/section.hpp"

namespace signgate::config {
namespace {

std::shared_ptr<const SparkplugMetric> read_sparkplug_metric(const Section& source) {
  if (source.has("sparkplug") != source.has("metric"))
    source.error(
        "",
        "'sparkplug' and 'metric' go together, as {{sparkplug: Group/Node/Device, metric: Name}}");
  const auto owner = source.text("sparkplug");
  if (!owner) return nullptr;
  Words ids = split(*owner, '/');
  if (ids.size() < 2 || ids.size() > 3 || ids[0] == "spBv1.0" ||
      !std::ranges::all_of(ids, is_sparkplug_id)) {
    source.error("sparkplug", "write it as Group/Node or Group/Node/Device, not as {}",
                 quote(*owner));
  }
  ids.resize(3);
  return std::make_shared<SparkplugMetric>(
      SparkplugMetric{ids[0], ids[1], ids[2], source.text("metric").value_or("")});
}

PayloadPath read_path(const Section& section, const char* key) {
  const auto typed = section.text(key);
  if (!typed) return {};
  if (!section.has("topic")) section.error(key, "{} needs a topic beside it", key);
  return section.diagnostics()
      .checked(section.at(key), PayloadPath::parse(*typed))
      .value_or(PayloadPath{});
}

}  // namespace

std::string Source::text() const {
  if (!metric) return topic + (path.empty() ? "" : " [" + path.text() + "]") + point;
  return fmt::format("Sparkplug {}/{}{}{} [{}]", metric->group, metric->node,
                     metric->device.empty() ? "" : "/", metric->device, metric->name);
}

bool is_sparkplug_id(const std::string& id) {
  return is_valid_filter(id) && id.find_first_of("/+#") == std::string::npos;
}

void finish_source(Source& source, const Section& section) {
  source.at = section.at(section.has("from") ? "from" : "topic");
  source.path = read_path(section, "path");
  source.ignores_quality =
      contains(std::array{"off", "false"}, lower(section.text("quality").value_or("")));
  if (!source.ignores_quality) source.quality = read_path(section, "quality");
  source.metric = read_sparkplug_metric(section);
  if (section.is_valid("topic") && !is_valid_filter(source.topic)) {
    section.diagnostics().error(
        source.at, "{} is not an MQTT topic; '+' stands for a whole level, and '#' only at the end",
        quote(source.topic));
  }
  if (source.topic.starts_with("$share/")) {
    section.diagnostics().error(
        source.at,
        "a shared subscription gives each message to only one of its members, so the sign would "
        "miss some; leave out $share and the group's name");
  }
  if (section.has("good") && (source.ignores_quality || !section.has("path")))
    section.error("good", "good needs a 'path' to the value, and a quality that is not off");
  if (!source.quality.empty() && !section.has("path"))
    section.warn("quality", "without a 'path' to the value, quality does nothing");
  if (section.has("no_value") && !section.has("topic"))
    section.error("no_value", "no_value needs a topic beside it");
  if (section.count_given(Source::ways()) + section.count_given({"variable", "schedule"}) +
          section.count_given(computation_names()) >
      1)
    section.error("", "there are two sources here; keep one");
}

void warn_of_named_levels(const Source& source, Diagnostics& diagnostics) {
  for (const std::string& level : split(source.topic, '/')) {
    if (level.starts_with('{') && level.ends_with('}'))
      diagnostics.warn(source.at, "{} stands for any level only in an alarm table; write +",
                       quote(level));
  }
}

}  // namespace signgate::config
