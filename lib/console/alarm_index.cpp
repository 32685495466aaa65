#include "console/alarm_index.hpp"

namespace signgate::console {

namespace {

auto states_of(const logic::Alarm* alarm) {
  using State = AlarmIndex::State;
  decltype(AlarmIndex::Row::states) states;
  const auto set = [&](State state, bool holds) {
    states[static_cast<std::size_t>(state)] = holds;
  };
  if (alarm == nullptr || alarm->is_shelved()) {
    set(State::shelved, true);
    return states;
  }
  set(State::active, true);
  set(State::unacknowledged, alarm->state == logic::AlarmState::unacknowledged);
  set(State::acknowledged, alarm->state == logic::AlarmState::acknowledged);
  set(State::latched, alarm->is_latched());
  set(State::escalated, alarm->is_escalated());
  return states;
}

}  // namespace

void AlarmIndex::bring_up_to_date() {
  if (revision_ == alarms_.revision()) return;
  revision_ = alarms_.revision();
  rows_.clear();
  zone_lists_ = {ZoneList()};
  announced_at_ = long_ago;
  std::unordered_map<std::string, std::size_t> places{{"", 0}};
  for (const auto& [number, alarm] : alarms_.all()) {
    if (!alarm.is_active()) continue;
    const auto [place, is_new] = places.try_emplace(join(alarm.zones, " "), zone_lists_.size());
    if (is_new) zone_lists_.push_back({alarm.zones, place->first});
    rows_.push_back({alarm.facts.id, alarm.facts.text, &alarm, alarm.since, number, alarm.priority,
                     states_of(&alarm), place->second});
    if (alarm.state == logic::AlarmState::unacknowledged)
      announced_at_ = std::max({announced_at_, alarm.announced_at, alarm.unattended_since});
  }
  for (const auto& [id, shelf] : alarms_.shelves()) {
    const logic::Alarm* alarm = alarms_.find(id);
    if (shelf.is_in_force && (alarm == nullptr || !alarm->is_active()))
      rows_.push_back({.id = id, .states = states_of(nullptr)});
  }
}

}  // namespace signgate::console
