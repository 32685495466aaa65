#include "base/topic.hpp"
#include "config/plant.hpp"
#include "config/section.hpp"

namespace signgate::config {

Keys Sparkplug::keys() {
  return {param::text("group", "the edge node's group"),
          param::text("node", "the edge node's name"),
          {primary_host, param::text("primary_host", "the host application to wait for")},
          {request_rebirth,
           boolean("request_rebirth", "false never asks another node for its births")}};
}

Sparkplug read_sparkplug(const NodePtr& node, Diagnostics& diagnostics) {
  Sparkplug sparkplug;
  const Section section(node, sparkplug.keys(), "sparkplug", diagnostics);
  for (const char* key : {"group", "node", "primary_host"}) {
    if (const auto id = section.text(key); id && !is_sparkplug_id(*id))
      section.error(key, "{} must be a name without '/', '+' or '#'", key);
  }
  if (section.has("group") && section.has("node")) {
    sparkplug.edge_node = {section.text("group").value_or(""), section.text("node").value_or("")};
  } else if (section.has("group") || section.has("node")) {
    section.error("", "an edge node needs both 'group' and 'node'");
  }
  return sparkplug;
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
  HomeAssistant entry;
  const Section section(node, entry.keys(), "home_assistant", diagnostics);
  std::string& prefix = entry.prefix;
  prefix.erase(prefix.find_last_not_of('/') + 1);
  if (!is_topic_name(prefix)) section.error("prefix", "prefix must be a topic without '+' or '#'");
  return entry.discovery ? std::optional(prefix) : std::nullopt;
}

}  // namespace signgate::config
