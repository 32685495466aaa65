#include "logic/alarm_list.hpp"

#include "logic/alarm_record.hpp"

namespace signgate::logic {
namespace {

using enum AlarmEvent::Kind;

constexpr std::string_view alarm_prefix = "alarm/";
constexpr std::string_view shelf_prefix = "shelf/";

}  // namespace

const Alarm* AlarmList::find(const std::string& id) const {
  const auto found = by_id_.find(id);
  return found == by_id_.end() ? nullptr : found->second;
}

Alarm* AlarmList::active(const std::string& id) {
  const auto found = by_id_.find(id);
  return found == by_id_.end() || !found->second->is_active() ? nullptr : found->second;
}

void AlarmList::follow(const std::vector<config::AlarmTable>& tables) {
  escalations_.clear();
  unverified_.clear();
  for (const config::AlarmTable& table : tables) escalations_[table.name] = table.escalation;
  std::erase_if(timers_,
                [](const auto& timer) { return std::get<Timer>(timer) == Timer::escalation; });
  for (auto& entry : groups_) entry.second.opened_by.reset();
  for (auto& entry : alarms_) {
    Alarm& alarm = entry.second;
    change(alarm, [&] { alarm.shelved = shelves_.contains(alarm.facts.id); });
  }
  ++revision_;
}

TimePoint AlarmList::escalates_at(const Alarm& alarm) const {
  const auto rule = escalations_.find(alarm.facts.table);
  const bool is_waiting =
      alarm.is_active() && !alarm.acknowledged && !alarm.shelved && !alarm.escalated;
  return is_waiting && rule != escalations_.end() && rule->second
             ? alarm.unattended_since + rule->second->after
             : never;
}

/// Keeps all that follows from an alarm's state in step with it.
void AlarmList::change(Alarm& alarm, const std::function<void()>& how) {
  timers_.erase({escalates_at(alarm), Timer::escalation, alarm.facts.id});
  how();
  const auto rule = escalations_.find(alarm.facts.table);
  alarm.escalated = alarm.escalated && !alarm.acknowledged && !alarm.shelved &&
                    rule != escalations_.end() && rule->second;
  alarm.priority = alarm.facts.priority;
  alarm.zones = alarm.facts.zones;
  if (alarm.escalated) {
    alarm.priority = std::max(alarm.priority, rule->second->priority.value_or(alarm.priority));
    for (const std::string& zone : rule->second->zones) {
      add_once(alarm.zones, zone);
    }
  }
  if (const TimePoint due = escalates_at(alarm); due != never)
    timers_.emplace(due, Timer::escalation, alarm.facts.id);
  save(std::string(alarm_prefix) + alarm.facts.id);
  alarm.revision = ++revision_;
}

void AlarmList::tell(AlarmEvent::Kind kind, const std::string& id, const Cause& cause) {
  on_event({kind, id, kind == cleared ? find(id) : active(id), cause.text, cause.is_local});
}

Alarm& AlarmList::insert(Alarm alarm) {
  last_number_ = std::max(last_number_, alarm.number);
  ++active_count_;
  ++groups_[alarm.facts.group].active;
  Alarm& placed = alarms_[alarm.number] = std::move(alarm);
  return *(by_id_[placed.facts.id] = &placed);
}

/// For one that has cleared.
void AlarmList::forget(const std::string& id) {
  const auto entry = by_id_.extract(id);
  if (!entry) return;
  timers_.erase({entry.mapped()->cleared_at.value() + linger_time, Timer::linger, id});
  alarms_.erase(alarms_.find(entry.mapped()->number));
  ++revision_;
}

void AlarmList::raise(const AlarmFacts& facts, const Onset& onset, TimePoint now) {
  if (Alarm* alarm = active(facts.id)) {
    if (alarm->facts != facts) change(*alarm, [&] { alarm->facts = facts; });
    return;
  }
  forget(facts.id);
  Group& group = groups_[facts.group];
  if (group.active == 0) group.opened_by = onset.message;
  Alarm& alarm = insert({.facts = facts,
                         .number = last_number_ + 1,
                         .since = now,
                         .since_wall = wall_clock_(),
                         .unattended_since = now,
                         .announced_at = onset.earliest,
                         .began_after = onset.began_after,
                         .first_out = onset.message && onset.message == group.opened_by});
  change(alarm, [&] { alarm.shelved = shelves_.contains(facts.id); });
  tell(raised, facts.id,
       {onset.earliest < now ? "while the gateway was away"
        : alarm.first_out    ? "first out"
                             : ""});
}

void AlarmList::end(const std::string& id, const Cause& cause, TimePoint now) {
  Alarm* alarm = active(id);
  if (alarm == nullptr) return;
  change(*alarm, [&] { alarm->cleared_at = now; });
  --active_count_;
  if (--groups_[alarm->facts.group].active == 0) groups_.erase(alarm->facts.group);
  timers_.emplace(now + linger_time, Timer::linger, id);
  tell(cleared, id, cause);
  if (alarms_.size() > active_count_ + capacity / 10) forget(id);
}

void AlarmList::withdraw(const std::string& id, TimePoint now) {
  end(id, {"by a reload or a restart"}, now);
  forget(id);
}

void AlarmList::set_verified(const std::string& id, bool verified) {
  Alarm* alarm = active(id);
  if (alarm != nullptr && std::exchange(alarm->verified, verified) != verified) ++revision_;
}

void AlarmList::set_table_verified(const std::string& table, bool verified) {
  if (verified ? unverified_.erase(table) > 0 : unverified_.insert(table).second) ++revision_;
}

bool AlarmList::acknowledge(const std::string& id, const Cause& cause, TimePoint at) {
  Alarm* alarm = active(id);
  if (alarm == nullptr || alarm->acknowledged || alarm->shelved) return false;
  change(*alarm, [&] {
    alarm->acknowledged = true;
    alarm->acknowledged_at = at;
  });
  tell(acknowledged, id, cause);
  return true;
}

void AlarmList::renew(const std::string& id, const Cause& cause, TimePoint began_after,
                      TimePoint now) {
  Alarm* alarm = active(id);
  if (alarm == nullptr) return;
  change(*alarm, [&] {
    alarm->acknowledged = false;
    alarm->announced_at = now;
    alarm->began_after = alarm->unattended_since = began_after;
  });
  tell(raised, id, cause);
}

bool AlarmList::shelve(const std::string& id, TimePoint until, const Cause& cause) {
  if (shelves_.size() >= capacity && !shelves_.contains(id)) return false;
  timers_.erase({std::exchange(shelves_[id], until), Timer::shelf, id});
  timers_.emplace(until, Timer::shelf, id);
  if (const auto alarm = by_id_.find(id); alarm != by_id_.end())
    change(*alarm->second, [&] { alarm->second->shelved = true; });
  save(std::string(shelf_prefix) + id);
  ++revision_;
  tell(shelved, id, cause);
  return true;
}

bool AlarmList::unshelve(const std::string& id, const Cause& cause, TimePoint now) {
  const auto shelf = shelves_.extract(id);
  if (!shelf) return false;
  timers_.erase({shelf.mapped(), Timer::shelf, id});
  // It comes back as a new one does.
  if (Alarm* alarm = active(id)) {
    change(*alarm, [&] {
      alarm->shelved = alarm->acknowledged = false;
      alarm->unattended_since = alarm->announced_at = now;
    });
  }
  save(std::string(shelf_prefix) + id);
  ++revision_;
  tell(unshelved, id, cause);
  return true;
}

void AlarmList::advance(TimePoint now) {
  while (due() <= now) {
    const auto [at, timer, id] = std::move(timers_.extract(timers_.begin()).value());
    if (timer == Timer::linger) forget(id);
    if (timer == Timer::shelf) unshelve(id, {"its time is over"}, now);
    if (timer != Timer::escalation) continue;
    Alarm& alarm = *by_id_.at(id);
    change(alarm, [&] {
      alarm.escalated = true;
      alarm.announced_at = now;
    });
    tell(escalated, id, {});
  }
}

std::optional<std::string> AlarmList::document_of(std::string_view key,
                                                  const TimeConverter& converter) const {
  const std::string id(key.substr(key.find('/') + 1));
  if (key.starts_with(shelf_prefix))
    return shelves_.contains(id) ? std::optional(dump(converter.stamp(shelves_.at(id))))
                                 : std::nullopt;
  const Alarm* alarm = find(id);
  return alarm != nullptr && alarm->is_active() ? std::optional(dump(record_of(*alarm, converter)))
                                                : std::nullopt;
}

bool AlarmList::restore(std::string_view key, const std::string& document,
                        const TimeConverter& converter) {
  if (!key.starts_with(alarm_prefix) && !key.starts_with(shelf_prefix)) return false;
  const std::string id(key.substr(key.find('/') + 1));
  if (key.starts_with(shelf_prefix)) {
    const TimePoint until = converter.time_of(Json::parse(document).get<std::int64_t>());
    timers_.emplace(shelves_[id] = until, Timer::shelf, id);
    return true;
  }
  Alarm alarm = read_alarm(id, Json::parse(document), converter);
  if (alarms_.contains(alarm.number)) alarm.number = last_number_ + 1;
  insert(std::move(alarm));
  return true;
}

}  // namespace signgate::logic
