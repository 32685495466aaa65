#include "device/alarm_messages.hpp"

#include "logic/condition.hpp"

namespace signgate::device {
namespace {

using Alarms = std::vector<const logic::Alarm*>;

bool is_for(const config::AlarmMessage& message, const logic::Alarm& alarm) {
  return !alarm.is_shelved() && !(alarm.was_acknowledged() && message.hides_acknowledged) &&
         (message.zones.empty() || alarm.is_in_any(message.zones)) &&
         contains(message.tables, alarm.facts.table);
}

/// A first-out stands for the alarms that followed it on its machine, unless they are graver.
void drop_followers(Alarms& alarms) {
  std::unordered_map<std::string_view, config::Priority> leaders;
  for (const logic::Alarm* alarm : alarms) {
    if (alarm->first_out && alarm->is_active())
      leaders[alarm->facts.group] = std::max(leaders[alarm->facts.group], alarm->priority);
  }
  std::erase_if(alarms, [&](const logic::Alarm* alarm) {
    const auto leader = leaders.find(alarm->facts.group);
    return !alarm->first_out && leader != leaders.end() && alarm->priority <= leader->second;
  });
}

}  // namespace

void AlarmListing::add(const config::AlarmMessage& message, const logic::AlarmList& alarms,
                       const Lingers& lingers) {
  constexpr std::size_t most_named = 100;
  Alarms listed;
  for (const auto& [number, alarm] : alarms.all()) {
    if (is_for(message, alarm) && (alarm.is_active() || lingers(alarm, message)))
      listed.push_back(&alarm);
  }
  if (message.only_first_out) drop_followers(listed);
  if (message.newest_first) std::ranges::reverse(listed);

  std::map<config::Priority, std::size_t> counted;
  for (const logic::Alarm* alarm : listed) {
    if (alarm->is_active() && active.size() < most_named)
      active.push_back(page_id_of(*alarm, message));
    const config::Priority own =
        alarm->is_emergency() ? alarm->priority : message.priority.value_or(alarm->priority);
    if (own > priority) winners.clear();
    priority = std::max(priority, own);
    const std::size_t index = ++counted[own];
    if (own == priority) winners.push_back({alarm, &message, index, listed.size()});
  }
}

void AlarmMessages::bind(const logic::AlarmList& alarms,
                         std::vector<logic::Condition*> conditions) {
  if (!config_.alarm_messages.empty()) alarms_ = &alarms;
  conditions_ = std::move(conditions);
}

AlarmListing AlarmMessages::list(const AlarmListing::Lingers& lingers) const {
  AlarmListing listing;
  for (std::size_t index = 0; index < conditions_.size(); ++index) {
    if (conditions_[index] == nullptr || conditions_[index]->truth() == true)
      listing.add(config_.alarm_messages[index], *alarms_, lingers);
  }
  return listing;
}

bool AlarmMessages::note_listed(const AlarmListing& listing, TimePoint now) {
  if (alarms_ == nullptr) return false;
  revision_ = alarms_->revision();
  rests_until_ = now + std::ssize(alarms_->all()) / 100 * 5ms;
  const bool changed = active_ != listing.active || unverified_ != unverified();
  active_ = listing.active;
  unverified_ = unverified();
  return changed;
}

Words AlarmMessages::unverified() const {
  Words names;
  for (std::size_t index = 0; index < conditions_.size(); ++index) {
    const Words& tables = config_.alarm_messages[index].tables;
    const bool verified = std::ranges::all_of(
        tables, [&](const std::string& table) { return alarms_->is_verified(table); });
    if (!verified || (conditions_[index] != nullptr && !conditions_[index]->is_verified()))
      names.push_back(config_.alarm_messages[index].name);
  }
  return names;
}

}  // namespace signgate::device
