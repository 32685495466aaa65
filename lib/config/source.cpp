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

}  // namespace

const Decoding& Source::decoding() const {
  static const Decoding usual;
  return own_decoding ? *own_decoding : usual;
}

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
  source.path = path_at(section, "path");
  if (!source.path.empty() && !section.has("topic"))
    section.error("path", "path needs a topic beside it");
  source.own_decoding = read_decoding(section);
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
  if (section.count_given(Source::ways()) +
          section.count_given({"variable", "schedule", "alarms"}) +
          section.count_given(computation_names()) >
      1)
    section.error("", "there are two sources here; keep one");
}

void warn_of_vanishing_item(const Source& source, Diagnostics& diagnostics) {
  if (!source.path.pick() || source.decoding().absent) return;
  // A batch of tags leaves out those that have not changed.
  if (contains(std::array{"v", "val", "value"}, lower(source.path.steps().back().key))) return;
  diagnostics.warn(source.at,
                   "this stays active when its item leaves the list; give it 'absent: 0', or use "
                   "an alarm table with 'list'; if that is meant, give it 'absent: {}'",
                   Decoding::unchanged);
}

void warn_of_named_levels(const Source& source, Diagnostics& diagnostics) {
  for (const std::string& level : split(source.topic, '/')) {
    if (level.starts_with('{') && level.ends_with('}'))
      diagnostics.warn(source.at, "{} stands for any level only in an alarm table; write +",
                       quote(level));
  }
}

}  // namespace signgate::config
