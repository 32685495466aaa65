
#include "logic/alarm.hpp"

namespace signgate::logic {

Json record_of(const Alarm& alarm, const TimeConverter& converter) {
  const AlarmFacts& facts = alarm.facts;
  return {
      {"group", facts.group},
      {"text", facts.text},
      {"priority", name_of(facts.priority)},
      {"zones", facts.zones},
      {"slot", facts.slot.value_or(0)},
      {"fields", facts.fields},
      {"occurrence", alarm.occurrence},
      {"state", name_of(alarm.state)},
      {"number", alarm.number},
      {"since", converter.stamp(alarm.since)},
      {"reported_since", unix_milliseconds(alarm.since_wall)},
      {"unattended_since", converter.stamp(alarm.unattended_since)},
      {"began_after", converter.stamp(alarm.began_after > long_ago ? alarm.began_after : never)},
      {"acknowledged_at", converter.stamp(alarm.acknowledged_at.value_or(never))},
      {"escalation_level", alarm.escalation_level},
      {"first_out", alarm.first_out}};
}

Alarm read_alarm(const std::string& id, const Json& record, const TimeConverter& converter) {
  // If the clock has been set back past it, it counts from now.
  const auto time_of = [&](const char* key) {
    return std::min(converter.time_of(record.at(key).get<std::int64_t>()), converter.now() - 1ns);
  };
  const auto state = static_cast<AlarmState>(
      index_of(alarm_state_names, record.at("state").get<std::string>()).value_or(0));
  const int slot = record.at("slot");
  return {.facts = {.id = id,
                    .table = id.substr(0, id.find('/')),
                    .group = record.at("group"),
                    .text = record.at("text"),
                    .priority = config::priority_named(record.at("priority").get<std::string>()),
                    .zones = record.at("zones"),
                    .slot = slot > 0 ? std::optional(slot) : std::nullopt,
                    .fields = record.at("fields")},
          .occurrence = record.at("occurrence"),
          .state = state == AlarmState::cleared ? AlarmState::unacknowledged : state,
          .number = record.at("number"),
          .since = time_of("since"),
          .since_wall = from_unix_milliseconds(record.at("reported_since")),
          .unattended_since = time_of("unattended_since"),
          .began_after = converter.past_time_of(record.at("began_after")),
          .acknowledged_at = record.at("acknowledged_at").is_null()
                                 ? std::nullopt
                                 : std::optional(time_of("acknowledged_at")),
          .escalation_level = record.at("escalation_level"),
          .first_out = record.at("first_out")};
}

Shelf Shelf::from_record(const Json& record, const TimeConverter& converter) {
  return {.until = converter.time_of(record.at("until").get<std::int64_t>()),
          .decided_at = converter.past_time_of(record.at("decided_at")),
          .revision = record.at("revision"),
          .is_estimate = true,
          .is_in_force = record.at("in_force"),
          .forget_at = converter.time_of(record.at("forget_at").get<std::int64_t>())};
}

Json Shelf::record(const TimeConverter& converter) const {
  return {{"until", converter.stamp(until)},
          {"decided_at", converter.stamp(decided_at)},
          {"revision", revision},
          {"in_force", is_in_force},
          {"forget_at", converter.stamp(forget_at)}};
}

}  // namespace signgate::logic
