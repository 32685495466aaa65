#include "logic/alarm_list.hpp"

#include <cassert>

namespace signgate::logic {
using enum AlarmEvent::Kind;

const AlarmList::Rules& AlarmList::rules_of(const std::string& table) const {
  static const Rules none;
  const Rules* rules = find_in(rules_, table);
  return rules != nullptr ? *rules : none;
}

Alarm* AlarmList::active(const std::string& id) {
  Alarm* alarm = value_at(by_id_, id);
  return alarm != nullptr && alarm->is_active() ? alarm : nullptr;
}

void AlarmList::follow(const std::vector<config::AlarmTable>& tables) {
  rules_.clear();
  unverified_.clear();
  heard_.clear();
  for (const config::AlarmTable& table : tables)
    rules_[table.name] = {table.escalations, table.latch, !table.sharing_topic().empty()};
  std::erase_if(timers_,
                [](const auto& timer) { return std::get<Timer>(timer) == Timer::escalation; });
  for (auto& entry : groups_) entry.second.opened_by.reset();
  for (auto& [number, alarm] : alarms_) {
    change(alarm, [] {});
    if (alarm.is_active()) follow_shelf(alarm.facts.id, clock_.now());
  }
  ++revision_;
}

TimePoint AlarmList::escalates_at(const Alarm& alarm) const {
  const std::vector<config::Escalation>& levels = rules_of(alarm.facts.table).escalations;
  const bool is_waiting =
      alarm.state == AlarmState::unacknowledged && alarm.escalation_level < std::ssize(levels);
  return is_waiting ? alarm.unattended_since + levels[alarm.escalation_level].after : never;
}

/// Keeps all that follows from an alarm's state in step with it.
void AlarmList::change(Alarm& alarm, const std::function<void()>& how) {
  timers_.erase({escalates_at(alarm), Timer::escalation, alarm.facts.id});
  how();
  if (!alarm.was_acknowledged()) alarm.acknowledged_by.clear();
  const std::vector<config::Escalation>& levels = rules_of(alarm.facts.table).escalations;
  const bool is_attended = alarm.was_acknowledged() || alarm.is_shelved();
  alarm.escalation_level =
      is_attended ? 0 : std::clamp(alarm.escalation_level, 0, static_cast<int>(levels.size()));
  alarm.priority = alarm.facts.priority;
  alarm.zones = alarm.facts.zones;
  for (const config::Escalation& level : std::span(levels).first(alarm.escalation_level)) {
    alarm.priority = std::max(alarm.priority, level.priority.value_or(alarm.priority));
    for (const std::string& zone : level.zones) add_once(alarm.zones, zone);
  }
  if (const TimePoint due = escalates_at(alarm); due != never)
    timers_.emplace(due, Timer::escalation, alarm.facts.id);
  save(std::string(alarm_prefix) + alarm.facts.id);
  changed_.insert(alarm.facts.id);
  alarm.revision = ++revision_;
  if (alarm.is_emergency()) emergency_revision_ = revision_;
}

bool AlarmList::act(Alarm& alarm, AlarmAction action, const std::function<void()>& besides) {
  const auto next = state_after(alarm.state, action);
  if (!next) return false;
  change(alarm, [&] {
    alarm.state = *next;
    besides();
  });
  return true;
}

std::string AlarmList::new_occurrence() {
  return fmt::format("{}-{}", clock_.run_id(), ++occurrences_);
}

void AlarmList::tell(AlarmEvent::Kind kind, const std::string& id, const Cause& cause) {
  on_event(
      {kind, id, kind == cleared ? find(id) : active(id), cause.text, cause.is_local, cause.by});
}

Alarm& AlarmList::insert(Alarm alarm) {
  last_number_ = std::max(last_number_, alarm.number);
  ++active_count_;
  ++groups_[alarm.facts.group].active;
  Alarm& placed = alarms_[alarm.number];
  placed = std::move(alarm);
  by_id_[placed.facts.id] = &placed;
  return placed;
}

/// For one that has cleared.
void AlarmList::forget(const std::string& id) {
  const auto entry = by_id_.extract(id);
  if (!entry) return;
  timers_.erase({entry.mapped()->cleared_at + linger_time, Timer::linger, id});
  alarms_.erase(alarms_.find(entry.mapped()->number));
  ++revision_;
}

void AlarmList::raise(const AlarmFacts& facts, const Onset& onset, TimePoint now) {
  if (Alarm* alarm = active(facts.id)) {
    if (alarm->facts == facts && !alarm->is_latched()) return;
    change(*alarm, [&] {
      alarm->facts = facts;
      alarm->latched_at.reset();
    });
    return follow_shelf(facts.id, now);  // it may have become an emergency
  }
  const Alarm* ended = find(facts.id);
  std::string predecessor = ended != nullptr ? ended->occurrence : "";
  forget(facts.id);
  Group& group = groups_[facts.group];
  if (group.active == 0) group.opened_by = onset.message;
  Alarm& alarm =
      insert({.facts = facts,
              .occurrence = new_occurrence(),
              .predecessor = std::move(predecessor),
              .state = is_shelved(facts.id) && facts.priority < config::Priority::emergency
                           ? AlarmState::shelved
                           : AlarmState::unacknowledged,
              .number = last_number_ + 1,
              .since = now,
              .since_wall = clock_.wall_time(now),
              .unattended_since = now,
              .announced_at = onset.earliest,
              .began_after = onset.began_after,
              .first_out = onset.message && onset.message == group.opened_by});
  change(alarm, [] {});
  tell(raised, facts.id,
       {onset.earliest < now ? "while the gateway was away"
        : alarm.first_out    ? "first out"
                             : ""});
}

void AlarmList::end(const std::string& id, const Cause& cause, TimePoint now) {
  Alarm* alarm = active(id);
  if (alarm == nullptr) return;
  act(*alarm, AlarmAction::clear, [&] { alarm->cleared_at = now; });
  Group& group = groups_[alarm->facts.group];
  assert(active_count_ > 0 && group.active > 0);
  --active_count_;
  --group.active;
  if (group.active == 0) groups_.erase(alarm->facts.group);
  timers_.emplace(now + linger_time, Timer::linger, id);
  tell(cleared, id, cause);
  if ((is_shelved(id) && !alarm->is_emergency()) || alarms_.size() > active_count_ + capacity / 10)
    forget(id);
}

void AlarmList::set_verified(const std::string& id, bool verified) {
  Alarm* alarm = active(id);
  if (alarm == nullptr || alarm->verified == verified) return;
  alarm->verified = verified;
  changed_.insert(id);
  ++revision_;
}

void AlarmList::set_table_verified(const std::string& table, bool verified) {
  if (is_verified(table) == verified) return;
  set_member(unverified_, table, !verified);
  ++revision_;
  if (!latches(table)) return;
  // No source speaks of these any more, but what hides a press may hide a reset.
  for (const auto& [number, alarm] : alarms_) {
    if (alarm.is_latched() && alarm.facts.table == table) set_verified(alarm.facts.id, verified);
  }
}

bool AlarmList::applies(const Acknowledgement& word, const Alarm* alarm) {
  // In a gap that may have hidden its source's word, it may have ended and come again.
  return alarm != nullptr && word.is_for(*alarm) && (!word.came_through_gap || alarm->verified);
}

bool AlarmList::acknowledge(const std::string& id, const Acknowledgement& word,
                            const Cause& cause) {
  Alarm* alarm = active(id);
  if (!applies(word, alarm)) return false;
  const auto note = [&] {
    alarm->acknowledged_at = word.earliest;
    alarm->acknowledged_by = cause.by;
    if (!word.occurrence.empty()) alarm->occurrence = word.occurrence;
  };
  if (!act(*alarm, AlarmAction::acknowledge, note)) return false;
  tell(acknowledged, id, cause);
  if (alarm->is_latched() && rules_of(alarm->facts.table).latch == config::Latching::ack)
    close(*alarm, word.earliest, cause.after("acknowledged"));
  return true;
}

void AlarmList::renew(const std::string& id, const std::string& occurrence, TimePoint began_after,
                      const Cause& cause, TimePoint now) {
  Alarm* alarm = active(id);
  const auto begin_anew = [&] {
    alarm->occurrence = occurrence.empty() ? new_occurrence() : occurrence;
    alarm->acknowledged_at.reset();
    alarm->announced_at = now;
    alarm->began_after = began_after;
    alarm->unattended_since = began_after;
  };
  if (alarm != nullptr && act(*alarm, AlarmAction::recur, begin_anew)) tell(raised, id, cause);
}

bool AlarmList::decide_shelf(const std::string& id, Shelf shelf, const Cause& cause,
                             TimePoint now) {
  constexpr Duration afterlife = 24h;
  const bool was_shelved = is_shelved(id);
  shelf.is_in_force = shelf.until > now;
  if (const Alarm* alarm = active(id);
      alarm != nullptr && alarm->is_emergency() && shelf.is_in_force)
    return false;
  if (!was_shelved && (!shelf.is_in_force || shelved_count_ >= capacity)) return false;
  const Shelf before = value_at(shelves_, id);
  shelf.by = cause.by;
  shelf.forget_at = std::max(before.forget_at, shelf.until + afterlife);
  // The calendar only orders decisions that were made without knowing of each other.
  if (shelf.revision == 0)
    shelf.revision =
        std::max<std::int64_t>(before.revision + 1, unix_milliseconds(clock_.wall_time(now)));
  const bool has_room = shelves_.size() < shelved_count_ + capacity;
  put_shelf(id, shelf.is_in_force || has_room ? std::optional(shelf) : std::nullopt);
  follow_shelf(id, now);
  tell(shelf.is_in_force ? shelved : unshelved, id, cause);
  return true;
}

void AlarmList::put_shelf(const std::string& id, const std::optional<Shelf>& shelf) {
  if (const auto old = shelves_.extract(id)) {
    timers_.erase({old.mapped().due(), Timer::shelf, id});
    if (old.mapped().is_in_force) --shelved_count_;
  }
  if (shelf) {
    shelves_[id] = *shelf;
    timers_.emplace(shelf->due(), Timer::shelf, id);
    if (shelf->is_in_force) ++shelved_count_;
  }
  save(std::string(shelf_prefix) + id);
  ++revision_;
}

void AlarmList::follow_shelf(const std::string& id, TimePoint now) {
  Alarm* alarm = active(id);
  if (alarm == nullptr) {
    if (is_shelved(id)) forget(id);
  } else if (is_shelved(id) && !alarm->is_emergency()) {
    act(*alarm, AlarmAction::shelve);
  } else {
    // It comes back as a new one does. If we learn of that late, it may have been seen since.
    act(*alarm, AlarmAction::unshelve, [&] {
      alarm->occurrence = new_occurrence();
      alarm->acknowledged_at.reset();
      alarm->unattended_since = now;
      alarm->announced_at = now;
      if (shelves_.contains(id) && !shelves_[id].is_estimate) alarm->began_after = now;
    });
  }
}

void AlarmList::on_shelf_timer(const std::string& id, TimePoint now) {
  if (is_shelved(id)) {
    decide_shelf(id, shelves_[id], {"its time is over"}, now);
  } else {
    put_shelf(id, std::nullopt);
  }
}

void AlarmList::clock_was_set(const ClockSetting& setting) {
  for (auto& entry : alarms_) {
    Alarm& alarm = entry.second;
    change(alarm, [&] {
      if (alarm.since >= setting.started) alarm.since_wall += setting.step;
      for (TimePoint* time : {&alarm.since, &alarm.unattended_since, &alarm.began_after})
        *time = setting.corrected(*time);
      if (alarm.acknowledged_at) alarm.acknowledged_at = setting.corrected(*alarm.acknowledged_at);
      if (alarm.latched_at) alarm.latched_at = setting.corrected(*alarm.latched_at);
    });
  }
  for (auto& [id, at] : closings_) {
    at = setting.corrected(at);
    save(std::string(closing_prefix) + id);
  }
  for (auto [id, shelf] : std::map(shelves_)) {
    shelf.until = setting.corrected_end(shelf.decided_at, shelf.until);
    shelf.decided_at = setting.corrected(shelf.decided_at);
    put_shelf(id, shelf);
  }
}

void AlarmList::advance(TimePoint now) {
  while (due() <= now) {
    const auto [at, timer, id] = std::move(timers_.extract(timers_.begin()).value());
    if (timer == Timer::linger) forget(id);
    if (timer == Timer::shelf) on_shelf_timer(id, now);
    if (timer != Timer::escalation) continue;
    Alarm& alarm = *by_id_.at(id);
    change(alarm, [&] {
      ++alarm.escalation_level;
      alarm.announced_at = now;
    });
    const bool has_levels = rules_of(alarm.facts.table).escalations.size() > 1;
    tell(escalated, id, {has_levels ? fmt::format("level {}", alarm.escalation_level) : ""});
  }
}

std::optional<std::string> AlarmList::document_of(std::string_view key,
                                                  const TimeConverter& converter) const {
  const std::string id(key.substr(key.find('/') + 1));
  if (key.starts_with(shelf_prefix))
    return shelves_.contains(id) ? std::optional(dump(shelves_.at(id).record(converter)))
                                 : std::nullopt;
  if (key.starts_with(closing_prefix))
    return closings_.contains(id) ? std::optional(dump({{"at", converter.stamp(closings_.at(id))}}))
                                  : std::nullopt;
  const Alarm* alarm = find(id);
  return alarm != nullptr && alarm->is_active() ? std::optional(dump(record_of(*alarm, converter)))
                                                : std::nullopt;
}

bool AlarmList::restore(std::string_view key, const std::string& document,
                        const TimeConverter& converter) {
  const std::string id(key.substr(key.find('/') + 1));
  if (key.starts_with(shelf_prefix)) {
    put_shelf(id, Shelf::from_record(Json::parse(document), converter));
  } else if (key.starts_with(closing_prefix)) {
    closings_[id] = converter.past_time_of(Json::parse(document).at("at"));
  } else if (key.starts_with(alarm_prefix)) {
    const Json record = Json::parse(document);
    Alarm alarm = read_alarm(id, record, converter);
    if (record.value("set_aside", false)) {
      set_aside_[id] = std::move(alarm);
      return true;
    }
    if (alarms_.contains(alarm.number)) alarm.number = last_number_ + 1;
    insert(std::move(alarm));
  } else {
    return false;
  }
  return true;
}

}  // namespace signgate::logic
