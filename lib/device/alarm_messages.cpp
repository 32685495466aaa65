#include "device/alarm_messages.hpp"

#include "logic/condition.hpp"

namespace signgate::device {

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
    const bool verified = std::all_of(tables.begin(), tables.end(), [&](const std::string& table) {
      return alarms_->is_verified(table);
    });
    if (!verified || (conditions_[index] != nullptr && !conditions_[index]->is_verified()))
      names.push_back(config_.alarm_messages[index].name);
  }
  return names;
}

}  // namespace signgate::device
