#include "gateway/alarm_commands.hpp"

#include "base/scalar.hpp"

namespace signgate::gateway {
namespace {

Params params_of(const std::string& command) {
  Params params{param::text("alarm", "an alarm's id"),
                param::text("zone", "or all alarms of a zone"),
                param::boolean("all", "or all alarms")};
  if (command == "ack")
    params.push_back(param::text("occurrence", "with alarm: only this one, from plant/alarms"));
  if (command == "shelve")
    params.push_back(
        param::duration("ttl", "how long it stays on the shelf", 100ms, 24h * 365).required());
  return params;
}

/// Whether a row could give this id. One that is not active can still be shelved.
bool may_exist(const std::string& id, const config::Plant& plant) {
  constexpr std::size_t longest_id = 2048;
  const Words parts = split(id, '/');
  const auto table = index_named(plant.alarms, parts.front());
  if (!table || parts.size() < 2 || id.size() > longest_id) return false;
  const config::AlarmTable& entry = plant.alarms[*table];
  return std::any_of(
      entry.sources.begin(), entry.sources.end(), [&](const config::AlarmSource& source) {
        const auto is_named = [&](std::size_t row) { return entry.rows[row].name == parts.back(); };
        const bool takes_rest = !source.captures.empty() && source.captures.back().takes_rest;
        const std::string& prefix = source.unknown_code.name;
        return (takes_rest || source.captures.size() + 2 == parts.size()) &&
               (std::any_of(source.bit_rows.begin(), source.bit_rows.end(), is_named) ||
                std::any_of(source.truth_rows.begin(), source.truth_rows.end(), is_named) ||
                std::any_of(source.code_rows.begin(), source.code_rows.end(),
                            [&](const auto& row) { return is_named(row.second); }) ||
                (!source.code_rows.empty() && parts.back().starts_with(prefix) &&
                 (source.has_word_codes || read_number(parts.back().substr(prefix.size())))));
      });
}

bool may_exist_in(const std::string& zone, const config::Plant& plant) {
  const auto has_it = [&](const Words& zones) {
    return std::any_of(zones.begin(), zones.end(), [&](const std::string& it) {
      return it == zone || it.find('{') != std::string::npos;
    });
  };
  return std::any_of(
      plant.alarms.begin(), plant.alarms.end(), [&](const config::AlarmTable& table) {
        return (table.escalation && has_it(table.escalation->zones)) ||
               std::any_of(table.rows.begin(), table.rows.end(),
                           [&](const config::AlarmRow& row) { return has_it(row.zones); });
      });
}

Result<Words> ids_for(const std::string& command, const Json& arguments, const config::Plant& plant,
                      const logic::AlarmList& alarms) {
  const bool all = arguments.value("all", false);
  if (arguments.count("alarm") + arguments.count("zone") + (all ? 1 : 0) != 1)
    return fail(ErrorCode::bad_argument, "give one of alarm, zone and all: true");
  if (arguments.contains("occurrence") && !arguments.contains("alarm"))
    return fail(ErrorCode::bad_argument, "occurrence needs the alarm's id beside it");
  if (arguments.contains("alarm")) {
    const std::string id = arguments["alarm"];
    if (alarms.find(id) == nullptr && !alarms.is_shelved(id) && !may_exist(id, plant))
      return fail(ErrorCode::bad_argument, "no table has an alarm {}; plant/alarms lists the ids",
                  quote(id));
    return Words{id};
  }
  const auto zones = config::zones_in(arguments.value("zone", ""));
  if (!zones) return fail(zones.error());
  for (const std::string& zone : zones->empty() && !all ? Words{""} : *zones) {
    if (!may_exist_in(zone, plant))
      return fail(ErrorCode::bad_argument, "no table has a zone {}", quote(zone));
  }
  Words ids;
  if (all && command == "unshelve") {
    for (const auto& shelf : alarms.shelves()) ids.push_back(shelf.first);
    return ids;
  }
  for (const auto& [number, alarm] : alarms.all()) {
    if (alarm.is_active() && (all || alarm.is_in_any(*zones))) ids.push_back(alarm.facts.id);
  }
  return ids;
}

}  // namespace

device::Verdict run_alarm_command(const device::Request& request, const config::Plant& plant,
                                  logic::AlarmList& alarms, TimePoint now) {
  using device::Verdict;
  const auto arguments = read_arguments(params_of(request.command), request.arguments);
  const auto ids = arguments.and_then(
      [&](const Json& read) { return ids_for(request.command, read, plant, alarms); });
  if (!ids) return Verdict::rejected(ids.error());
  const bool shelves = request.command == "shelve";
  const Duration ttl = duration_in(*arguments, "ttl").value_or(0s);
  const TimePoint sent = request.delayed_since.value_or(now);
  const TimePoint until = sent + ttl;
  if (shelves && until <= now) return Verdict::rejected(device::ttl_passed_in_gap());
  if (shelves && alarms.shelved_count() + ids->size() > logic::AlarmList::capacity)
    return Verdict::rejected({ErrorCode::queue_full, fmt::format("at most {} alarms can be shelved",
                                                                 logic::AlarmList::capacity)});

  const logic::AlarmList::Cause cause{
      shelves ? "by command, for " + format_duration(ttl) : "by command", true};
  const bool was_delayed = request.delayed_since.has_value();
  const std::string occurrence = arguments->value("occurrence", "");
  const auto apply = [&](const std::string& id) {
    if (request.command != "ack")
      return alarms.decide_shelf(
          id, {.until = until, .decided_at = sent, .is_estimate = was_delayed}, cause, now);
    const logic::Alarm* alarm = alarms.find(id);
    const bool is_meant =
        alarm != nullptr && (occurrence.empty() || occurrence == alarm->occurrence);
    return is_meant && alarms.acknowledge(id, {occurrence, sent, was_delayed}, cause);
  };
  return {.data = {{"changed", std::count_if(ids->begin(), ids->end(), apply)}}};
}

}  // namespace signgate::gateway
