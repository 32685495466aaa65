#include "device/alarm_messages.hpp"

#include "logic/condition.hpp"

namespace signgate::device {
namespace {

using Alarms = std::vector<const logic::Alarm*>;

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

std::string_view why_left_out(const config::AlarmMessage& message, const logic::Alarm& alarm) {
  if (!message.zones.empty() && !alarm.is_in_any(message.zones)) return "of another zone";
  if (alarm.is_shelved()) return "shelved";
  return alarm.was_acknowledged() && message.hides_acknowledged ? "acknowledged" : "";
}

void AlarmListing::add(const config::AlarmMessage& message, const logic::AlarmList& alarms,
                       const Lingers& lingers) {
  Alarms listed;
  for (const auto& [number, alarm] : alarms.all()) {
    const bool is_for_it =
        contains(message.tables, alarm.facts.table) && why_left_out(message, alarm).empty();
    if (is_for_it && (alarm.is_active() || (!message.join && lingers(alarm, message))))
      listed.push_back(&alarm);
  }
  if (message.only_first_out) drop_followers(listed);
  if (message.newest_first) std::ranges::reverse(listed);
  const auto priority_of = [&](const logic::Alarm* alarm) {
    return alarm->is_emergency() ? alarm->priority : message.priority.value_or(alarm->priority);
  };
  if (message.limit || message.join) std::ranges::stable_sort(listed, std::greater(), priority_of);

  const auto has_heard = [&](const std::string& table) { return alarms.has_heard(table); };
  if (listed.empty() && std::ranges::all_of(message.tables, has_heard))
    add_summary(message, {}, config::Priority::low);
  std::map<config::Priority, std::size_t> counted;
  std::vector<Entry> joined;
  for (const logic::Alarm* alarm : listed) {
    if (message.join && alarm->is_emergency()) {
      add_summary(message, {{&message, alarm, nullptr, 1, 1}}, alarm->priority);
      continue;
    }
    if (message.join) {
      joined.push_back({&message, alarm, nullptr, joined.size() + 1, listed.size()});
      continue;
    }
    const std::size_t index = ++counted[priority_of(alarm)];
    // A limit must not keep an emergency off the sign.
    if (index <= message.limit.value_or(index) || alarm->is_emergency())
      add_page({&message, alarm, nullptr, index, listed.size()}, priority_of(alarm));
  }
  if (joined.empty()) return;
  const config::Priority highest = priority_of(joined.front().alarm);
  add_summary(message, std::move(joined), highest);
}

void AlarmListing::add(const config::AlarmMessage& message, const logic::ItemList& list) {
  if (list.items().empty() && !list.is_known()) return;
  const config::Priority own = message.priority.value_or(config::Priority::low);
  std::vector<Entry> all;
  for (const logic::ItemList::Item& item : list.items())
    all.push_back({&message, nullptr, &item, all.size() + 1, list.items().size()});
  if (all.empty()) return add_summary(message, {}, config::Priority::low);
  if (message.join) return add_summary(message, std::move(all), own);
  for (Entry& entry :
       std::span(all).first(std::min(all.size(), message.limit.value_or(all.size()))))
    add_page(std::move(entry), own);
}

void AlarmListing::add_summary(const config::AlarmMessage& message, std::vector<Entry> all,
                               config::Priority own) {
  constexpr std::size_t most_joined = 50;  // no sign has room for more
  if (all.empty() && !message.empty_markup) return;
  const std::size_t count = all.size();
  all.resize(std::min({count, message.limit.value_or(count), most_joined}));
  add_page({.message = &message, .count = count, .joined = std::move(all)}, own);
}

void AlarmListing::add_page(Entry entry, config::Priority own) {
  constexpr std::size_t most_named = 100;
  if ((entry.alarm == nullptr || entry.alarm->is_active()) && active.size() < most_named) {
    active.push_back(page_id_of(entry));
    if (entry.alarm == nullptr && own == config::Priority::low) routine.insert(active.back());
  }
  if (own > priority) winners.clear();
  priority = std::max(priority, own);
  if (own == priority) winners.push_back(std::move(entry));
}

void AlarmMessages::bind(const logic::AlarmList& alarms, std::vector<logic::Condition*> conditions,
                         std::vector<logic::ItemList*> lists) {
  if (!config_.alarm_messages.empty()) alarms_ = &alarms;
  conditions_ = std::move(conditions);
  lists_ = std::move(lists);
}

AlarmListing AlarmMessages::list(const AlarmListing::Lingers& lingers) const {
  AlarmListing listing;
  for (std::size_t index = 0; index < conditions_.size(); ++index) {
    if (conditions_[index] != nullptr && conditions_[index]->truth() != true) continue;
    if (lists_[index] != nullptr) {
      listing.add(config_.alarm_messages[index], *lists_[index]);
    } else {
      listing.add(config_.alarm_messages[index], *alarms_, lingers);
    }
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
    if (!verified || (lists_[index] != nullptr && !lists_[index]->is_verified()) ||
        (conditions_[index] != nullptr && !conditions_[index]->is_verified()))
      names.push_back(config_.alarm_messages[index].name);
  }
  return names;
}

}  // namespace signgate::device
