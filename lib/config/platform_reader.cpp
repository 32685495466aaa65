#include "config/platform_reader.hpp"

#include "base/topic.hpp"
#include "config/keys.hpp"

namespace signgate::config {
namespace {

bool is_sparkplug_id(const std::string& id) {
  return is_valid_filter(id) && id.find_first_of("/+#") == std::string::npos;
}

}  // namespace

Sparkplug read_sparkplug(const NodePtr& node, Diagnostics& diagnostics) {
  const Section section(node, keys::sparkplug(), "sparkplug", diagnostics);
  Sparkplug sparkplug{.primary_host = section.text("primary_host"),
                      .request_rebirth = section.get<bool>("request_rebirth").value_or(true)};
  for (const char* key : {"group", "node", "primary_host"}) {
    if (const auto id = section.get<std::string>(key); id && !is_sparkplug_id(*id))
      diagnostics.error(section.at(key), "{} must be a name without '/', '+' or '#'", key);
  }
  if (section.has("group") && section.has("node")) {
    sparkplug.edge_node = {section.text("group"), section.text("node")};
  } else if (section.has("group") || section.has("node")) {
    diagnostics.error(section.at(), "an edge node needs both 'group' and 'node'");
  }
  return sparkplug;
}

std::optional<SparkplugMetric> read_sparkplug_metric(const Section& source) {
  if (source.has("sparkplug") != source.has("metric"))
    source.diagnostics().error(
        source.at(),
        "'sparkplug' and 'metric' go together, as {{sparkplug: Group/Node/Device, metric: Name}}");
  const auto owner = source.get<std::string>("sparkplug");
  if (!owner) return std::nullopt;
  Words ids = split(*owner, '/');
  if (ids.size() < 2 || ids.size() > 3 || ids[0] == "spBv1.0" ||
      !std::all_of(ids.begin(), ids.end(), is_sparkplug_id)) {
    source.diagnostics().error(source.at("sparkplug"),
                               "write it as Group/Node or Group/Node/Device, not as {}",
                               quote(*owner));
  }
  ids.resize(3);
  return SparkplugMetric{ids[0], ids[1], ids[2], source.text("metric")};
}

void check_sparkplug_names(const Plant& plant, Diagnostics& diagnostics) {
  using Seen = std::map<std::string, std::string>;
  const auto check = [&](Seen& seen, const std::string& name, const Position& at) {
    const std::string& first = seen.try_emplace(lower(name), name).first->second;
    if (first != name)
      diagnostics.warn(at, "{} and {} differ only in case, which some Sparkplug hosts ignore",
                       quote(first), quote(name));
  };
  Seen nodes;
  const auto check_source = [&](const Source& source) {
    if (source.metric) check(nodes, source.metric->group + "/" + source.metric->node, source.at);
  };
  const auto& own = plant.sparkplug.edge_node;
  if (own) check(nodes, own->group + "/" + own->node, {});
  for_each_source(plant, check_source);
  if (!own) return;
  Seen devices;
  for (const Device& device : plant.devices) {
    check(devices, device.name, device.at);
    Seen metrics;
    for (const Variable& it : device.variables) check(metrics, "Variables/" + it.name, it.at);
    for (const Point& it : device.points) check(metrics, "Points/" + it.name, it.at);
    for (const Message* it : manual_messages(device)) check(metrics, "Alarms/" + it->name, it->at);
  }
}

std::optional<std::string> read_home_assistant(const NodePtr& node, Diagnostics& diagnostics) {
  const Section section(node, keys::home_assistant(), "home_assistant", diagnostics);
  std::string prefix = section.text("prefix", "homeassistant");
  prefix.erase(prefix.find_last_not_of('/') + 1);
  if (!is_topic_name(prefix))
    diagnostics.error(section.at("prefix"), "prefix must be a topic without '+' or '#'");
  return section.get<bool>("discovery").value_or(false) ? std::optional(prefix) : std::nullopt;
}

}  // namespace signgate::config
