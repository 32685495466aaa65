#include "base/scalar.hpp"
#include "gateway/plant.hpp"

namespace signgate::gateway {
namespace {

/// One that is not active can still be shelved.
bool may_exist(const std::string& id, const config::Plant& plant) {
  return std::ranges::any_of(plant.alarms,
                             [&](const config::AlarmTable& table) { return table.may_give(id); });
}

bool may_exist_in(const std::string& zone, const config::Plant& plant) {
  const auto matches = [&](const std::string& it) { return it == zone || it.find('{') != it.npos; };
  return std::ranges::any_of(plant.alarms, [&](const config::AlarmTable& table) {
    return std::ranges::any_of(table.zones, matches);
  });
}

/// An alarm that a command is for.
struct Named {
  std::string id;
  std::string occurrence;  // empty: whichever is active
};
using Selection = std::vector<Named>;

/// Each item is an id, or has `alarm` and perhaps `occurrence`.
Result<Selection> read_listed(const Json& items) {
  constexpr std::size_t most_listed = 500;
  if (!items.is_array() || items.empty() || items.size() > most_listed)
    return bad_argument("alarms is a list of 1 to {} alarms", most_listed);
  const Params params{param::text("alarm", "an alarm's id").required(),
                      param::text("occurrence", "only this one")};
  Selection listed;
  for (const Json& item : items) {
    const auto given = read_arguments(params, item.is_object() ? item : Json{{"alarm", item}});
    if (!given) return fail(given.error().from("alarms"));
    listed.push_back({(*given)["alarm"], given->value("occurrence", "")});
  }
  return listed;
}

/// Of the active ones. Without zones, all of them.
Selection alarms_in(const Words& zones, const logic::AlarmList& alarms) {
  Selection selection;
  for (const auto& [number, alarm] : alarms.all()) {
    if (alarm.is_active() && (zones.empty() || alarm.is_in_any(zones)))
      selection.push_back({alarm.facts.id});
  }
  return selection;
}

bool names_each(const Json& arguments) {
  return arguments.contains("alarm") || arguments.contains("alarms");
}

Result<Selection> selected_by(const Json& arguments, const config::Plant& plant,
                              const logic::AlarmList& alarms) {
  const bool all = arguments.value("all", false);
  if (arguments.count("alarm") + arguments.count("alarms") + arguments.count("zone") +
          (all ? 1 : 0) !=
      1)
    return bad_argument("give one of alarm, alarms, zone and all: true");
  if (arguments.contains("occurrence") && !arguments.contains("alarm"))
    return bad_argument("occurrence needs the alarm's id beside it");
  if (all) return alarms_in({}, alarms);
  if (!names_each(arguments)) {
    const auto zones = config::zones_in(arguments.value("zone", ""));
    if (!zones) return fail(zones.error());
    for (const std::string& zone : zones->empty() ? Words{""} : *zones) {
      if (zone.empty() || !may_exist_in(zone, plant))
        return bad_argument("no table has a zone {}", quote(zone));
    }
    return alarms_in(*zones, alarms);
  }
  auto named = arguments.contains("alarms")
                   ? read_listed(arguments["alarms"])
                   : Selection{{arguments["alarm"], arguments.value("occurrence", "")}};
  if (!named) return named;
  for (const auto& [id, occurrence] : *named) {
    if (alarms.find(id) == nullptr && !alarms.is_shelved(id) && !may_exist(id, plant))
      return bad_argument("no table has an alarm {}; plant/alarms lists the ids", quote(id));
  }
  return named;
}

Result<Json> describe(Plant& plant, const device::Request& /*request*/, const Json& /*arguments*/,
                      TimePoint /*now*/) {
  Json devices = Json::object();
  for (const device::Device* device : plant.devices())
    devices[device->name()] = name_of(device->availability());
  const config::Plant& config = plant.config();
  return Json{{"id", config.id}, {"devices", devices}, {"variables", config.variables.size()}};
}

using Attention = bool (logic::AlarmList::*)(const std::string&, const logic::Acknowledgement&,
                                             const logic::AlarmList::Cause&);

/// For `ack` and `reset`.
template <Attention attend>
Result<Json> attend_to(Plant& plant, const device::Request& request, const Json& arguments,
                       TimePoint now) {
  const auto selection = selected_by(arguments, plant.config(), plant.alarms());
  if (!selection) return fail(selection.error());
  int changed = 0;
  int with_cause = 0;
  for (const auto& [id, occurrence] : *selection) {
    const logic::Acknowledgement word{occurrence, request.delayed_since.value_or(now),
                                      request.delayed_since.has_value()};
    const logic::Alarm* alarm = plant.alarms().find(id);
    if (alarm == nullptr || (!occurrence.empty() && occurrence != alarm->occurrence)) continue;
    if (alarm->is_active() && !alarm->is_latched()) ++with_cause;
    if ((plant.alarms().*attend)(id, word, {"by command", true, request.by})) ++changed;
  }
  Json data{{"changed", changed}};
  if (attend == &logic::AlarmList::reset) data["still_active"] = with_cause;
  return data;
}

bool is_emergency(const std::string& id, const Plant& plant) {
  if (const logic::Alarm* alarm = plant.alarms().find(id)) return alarm->is_emergency();
  const Words parts = split(id, '/');
  const auto table = index_named(plant.config().alarms, parts.front());
  if (!table) return false;
  const std::vector<config::AlarmRow>& rows = plant.config().alarms[*table].rows;
  const auto row = index_named(rows, parts.back());
  return row && rows[*row].priority == config::Priority::emergency;
}

/// A ttl of 0 takes them off the shelf.
Json shelve_for(Duration ttl, const Selection& selection, logic::AlarmList& alarms,
                const device::Request& request, TimePoint now) {
  const TimePoint sent = request.delayed_since.value_or(now);
  const logic::Shelf shelf{
      .until = sent + ttl, .decided_at = sent, .is_estimate = request.delayed_since.has_value()};
  const std::string cause = ttl > 0s ? "by command, for " + format_duration(ttl) : "by command";
  int changed = 0;
  for (const Named& named : selection) {
    if (alarms.decide_shelf(named.id, shelf, {cause, true, request.by}, now)) ++changed;
  }
  return {{"changed", changed}};
}

Result<Json> shelve(Plant& plant, const device::Request& request, const Json& arguments,
                    TimePoint now) {
  constexpr std::size_t capacity = logic::AlarmList::capacity;
  const auto selection = selected_by(arguments, plant.config(), plant.alarms());
  if (!selection) return fail(selection.error());
  for (const Named& named : *selection) {
    if (names_each(arguments) && is_emergency(named.id, plant))
      return fail(ErrorCode::not_allowed, "{} is an emergency, which cannot be shelved",
                  quote(named.id));
  }
  const Duration ttl = duration_in(arguments, "ttl").value();
  if (request.delayed_since.value_or(now) + ttl <= now) return fail(device::ttl_passed_in_gap());
  if (plant.alarms().shelved_count() + selection->size() > capacity)
    return fail(ErrorCode::queue_full, "at most {} alarms can be shelved", capacity);
  return shelve_for(ttl, *selection, plant.alarms(), request, now);
}

Result<Json> unshelve(Plant& plant, const device::Request& request, const Json& arguments,
                      TimePoint now) {
  auto selection = selected_by(arguments, plant.config(), plant.alarms());
  if (!selection) return fail(selection.error());
  // An alarm that is not active may be on the shelf too.
  if (arguments.value("all", false)) {
    selection->clear();
    for (const auto& shelf : plant.alarms().shelves()) selection->push_back({shelf.first});
  }
  return shelve_for(0s, *selection, plant.alarms(), request, now);
}

}  // namespace

std::vector<PlantCommand> commands_of(const config::Plant& plant) {
  using enum PlantCommand::Kind;
  const PlantCommand info{"info", "Lists the devices, and whether they answer", query, describe};
  if (plant.alarms.empty()) return {info};
  const Params which{
      param::text("alarm", "an alarm's id"),
      param::structure("alarms", "or a list of ids, or of objects with alarm and occurrence"),
      param::text("zone", "or all alarms of a zone"), param::boolean("all", "or all alarms")};
  const Params occurrence{
      param::text("occurrence", "with alarm: only this one, from plant/alarms")};
  const Params ttl{
      param::duration("ttl", "how long it stays on the shelf", 100ms, 24h * 365).required()};
  return {info,
          {"ack", "Acknowledges alarms", lasting, attend_to<&logic::AlarmList::acknowledge>,
           which + occurrence},
          {"reset", "Ends latched alarms whose cause has gone", lasting,
           attend_to<&logic::AlarmList::reset>, which + occurrence},
          {"shelve", "Keeps alarms off the signs for a while", lasting, shelve, which + ttl},
          {"unshelve", "Takes alarms off the shelf", lasting, unshelve, which}};
}

}  // namespace signgate::gateway
