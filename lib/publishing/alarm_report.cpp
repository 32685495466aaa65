#include "publishing/publisher.hpp"

namespace signgate::publishing {

// There may be thousands, so they are written as text.
void append_alarm(std::string& json, const logic::Alarm& alarm, const logic::AlarmList& alarms,
                  bool all_unverified) {
  append_quoted(json += R"({"id":)", alarm.facts.id);
  append_quoted(json += R"(,"text":)", alarm.facts.text);
  append_quoted(json += R"(,"occurrence":)", alarm.occurrence);
  const logic::Shelf* shelf =
      alarm.is_shelved() ? find_in(alarms.shelves(), alarm.facts.id) : nullptr;
  const std::string& by = shelf != nullptr ? shelf->by : alarm.acknowledged_by;
  if (!by.empty()) append_quoted(json += R"(,"by":)", by);
  json += R"(,"zones":[)";
  for (const std::string& zone : alarm.zones)
    append_quoted(json += &zone == alarm.zones.data() ? "" : ",", zone);
  fmt::format_to(
      std::back_inserter(json),
      R"(],"state":"{}","priority":"{}","since":{},"acknowledged":{},"first_out":{},"escalated":{},"escalation_level":{},"latched":{},"shelved":{},"unverified":{}}})",
      name_of(alarm.state), name_of(alarm.priority), unix_milliseconds(alarm.since_wall),
      alarm.was_acknowledged(), alarm.first_out, alarm.is_escalated(), alarm.escalation_level,
      alarm.is_latched(), alarm.is_shelved(), !alarm.verified || all_unverified);
}

Words unverified_tables(const logic::AlarmList& alarms, const config::Plant& plant,
                        bool all_unverified) {
  Words tables = names_in(plant.alarms);
  if (!all_unverified)
    std::erase_if(tables, [&](const std::string& table) { return alarms.is_verified(table); });
  return tables;
}

std::string alarms_json(const logic::AlarmList& alarms, const config::Plant& plant,
                        const Timekeeper& clock, AlarmReportOptions options) {
  std::string json = R"({"alarms":[)";
  std::size_t count = 0;
  for (const auto& [number, alarm] : alarms.all()) {
    if (!alarm.is_active()) continue;
    ++count;
    if (count > options.most) continue;
    if (count > 1) json += ',';
    append_alarm(json, alarm, alarms, options.all_unverified);
  }
  json += fmt::format(R"(],"count":{},"shelves":[)", count);
  count = 0;
  for (const auto& [id, shelf] : alarms.shelves()) {
    if (count == options.most) break;
    if (!shelf.is_in_force) continue;
    json += count > 0 ? R"(,{"id":)" : R"({"id":)";
    ++count;
    append_quoted(json, id);
    if (!shelf.by.empty()) append_quoted(json += R"(,"by":)", shelf.by);
    json += fmt::format(R"(,"until":{}}})", unix_milliseconds(clock.wall_time(shelf.until)));
  }
  const Words unverified = unverified_tables(alarms, plant, options.all_unverified);
  return json + fmt::format(R"(],"unverified":{}}})", dump(unverified));
}

void AlarmCounts::add(const logic::Alarm& alarm) {
  if (!alarm.is_active()) return;
  ++active;
  unacknowledged += alarm.state == logic::AlarmState::unacknowledged ? 1 : 0;
  escalated += alarm.is_escalated() ? 1 : 0;
  shelved += alarm.is_shelved() ? 1 : 0;
}

}  // namespace signgate::publishing
