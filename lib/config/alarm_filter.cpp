#include "config/alarm_filter.hpp"

#include "config/alarm_table.hpp"
#include "config/section.hpp"
#include "config/variable_scope.hpp"

namespace signgate::config {

Keys AlarmFilter::keys() {
  return {
      {tables, param::text("alarms", "an alarm table, or a list of them: any of its active alarms")
                   .list(32)},
      param::text("zone", "with alarms: only those of these zones").list(256),
      {priorities,
       choice("priority", "with alarms: only those of these priorities", to_words(priority_names))
           .list(4)},
      {acknowledged, boolean("acknowledged", "with alarms: only those that are, or are not")}};
}

std::string AlarmFilter::text() const {
  std::string words = "alarms of " + join(tables);
  if (!priorities.empty()) words = join(priorities, " or ") + " " + words;
  if (acknowledged) words = (*acknowledged ? "acknowledged " : "unacknowledged ") + words;
  return zones.empty() ? words : words + " in zone " + join(zones);
}

void warn_of_unknown_zones(const Words& named, const Words& known, const Position& at,
                           Diagnostics& diagnostics) {
  if (std::ranges::any_of(known, [](const std::string& zone) { return contains(zone, '{'); }))
    return;
  for (const std::string& zone : named) {
    if (!contains(known, zone))
      diagnostics.warn(at, "no alarm is in zone {}; {}", quote(zone), suggest(zone, known));
  }
}

void refuse_unknown_table(const std::string& name, const Words& known, const Section& section,
                          const char* key) {
  section.error(key, "unknown alarm table {}; {}", quote(name),
                known.empty() ? "declare it under 'alarms'" : suggest(name, known));
}

std::shared_ptr<const AlarmFilter> read_alarm_filter(const Section& section, PlantScope& plant) {
  auto filter = std::make_shared<AlarmFilter>();
  const Keys keys = filter->keys();
  if (!section.has("alarms")) {
    for (const Key& key : keys) {
      if (section.has(key.name))
        section.error(key.name, "inside a condition, {} needs 'alarms' beside it", key.name);
    }
    return nullptr;
  }
  section.fill(keys);
  filter->at = section.at("alarms");
  filter->zones = zones_of(section);
  if (filter->tables.empty()) section.error("alarms", "alarms needs the name of an alarm table");
  for (const std::string& table : filter->tables) {
    if (!contains(plant.alarm_tables, table))
      refuse_unknown_table(table, plant.alarm_tables, section, "alarms");
  }
  plant.alarm_filters.push_back(filter);
  return filter;
}

ComputationPtr read_alarm_count(const Section& section, VariableScope& scope) {
  const NodePtr node = section.node("count");
  if (node->kind != Node::Kind::mapping || !node->find("alarms")) {
    section.error("count",
                  "count takes an alarm table, as in {{alarms: faults}}; to count parts, use "
                  "'rise' or 'sum'");
    return nullptr;
  }
  auto count = std::make_shared<AlarmCount>();
  count->filter = read_alarm_filter(
      Section(node, keys_of<AlarmFilter>(), "count", section.diagnostics()), scope.plant());
  return count;
}

}  // namespace signgate::config
