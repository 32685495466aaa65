// The alarms that stay after their cause has gone.
#include <algorithm>

#include "base/json.hpp"
#include "logic/alarm_list.hpp"

namespace signgate::logic {

void AlarmList::clear(const std::string& id, TimePoint earliest, TimePoint now) {
  Alarm* alarm = active(id);
  if (alarm == nullptr) return;
  const config::Latching latch = rules_of(alarm->facts.table).latch;
  if (latch == config::Latching::none) return end(id, {}, now);
  earliest = std::max(earliest, alarm->began_after);
  if (latch == config::Latching::ack && alarm->was_acknowledged())
    return close(*alarm, earliest, {});
  if (!alarm->is_latched()) change(*alarm, [&] { alarm->latched_at = earliest; });
}

bool AlarmList::reset(const std::string& id, const Acknowledgement& word, const Cause& cause) {
  Alarm* alarm = active(id);
  if (alarm == nullptr || !alarm->is_latched() || !word.is_for(*alarm)) return false;
  if (!applies(word, alarm)) {
    report(error_of(ErrorCode::expired,
                    "{} stays: its reset was sent in a gap, which may hide a later press",
                    quote(id)));
    return false;
  }
  close(*alarm, word.earliest, cause.after("reset"));
  return true;
}

void AlarmList::close(Alarm& alarm, TimePoint earliest, const Cause& cause) {
  const std::string id = alarm.facts.id;
  alarm.announced_at = long_ago;  // somebody has dealt with it, so no sign owes it a showing
  note_closing(id, earliest);
  end(id, cause, clock_.now());
}

void AlarmList::note_closing(const std::string& id, TimePoint at) {
  if (!rules_of(std::string(table_of(id))).is_shared) return;
  if (closings_.contains(id) && earliest_of(closings_[id]) >= at) return;
  closings_[id] = at;
  save(std::string(closing_prefix) + id);
  if (closings_.size() <= capacity) return;
  const auto oldest =
      std::ranges::min_element(closings_, {}, [](const auto& it) { return it.second; });
  save(std::string(closing_prefix) + oldest->first);
  closings_.erase(oldest);
}

void AlarmList::take_closing(const std::string& id, TimePoint at, const Cause& cause) {
  Alarm* alarm = active(id);
  if (alarm == nullptr) return note_closing(id, at);
  if (alarm->is_latched() && earliest_of(*alarm->latched_at) <= at)
    close(*alarm, at, {"closed " + cause.text});
}

void AlarmList::adopt(const AlarmFacts& facts, TimePoint since, TimePoint latched_at,
                      const Cause& cause) {
  bring_back({.facts = facts,
              .occurrence = new_occurrence(),
              .since = since,
              .since_wall = clock_.wall_time(since),
              .unattended_since = since,
              .began_after = since,
              .latched_at = latched_at,
              .verified = true},
             cause);
}

void AlarmList::bring_back(Alarm alarm, const Cause& cause) {
  const std::string id = alarm.facts.id;
  if (active(id) != nullptr || is_full()) return;
  forget(id);
  alarm.number = last_number_ + 1;
  change(insert(std::move(alarm)), [] {});
  follow_shelf(id, clock_.now());
  tell(AlarmEvent::Kind::raised, id, cause);
}

void AlarmList::withdraw_unless(const Test& has_cause, const Test& has_row, TimePoint now) {
  const auto may_stay = [&](const AlarmFacts& facts) {
    return latches(facts.table) && has_row(facts);
  };
  for (const auto& [id, alarm] : std::map(set_aside_)) {
    if (!may_stay(alarm.facts)) continue;
    set_aside_.erase(id);
    save(std::string(alarm_prefix) + id);
    bring_back(alarm, {"its row is back"});
  }

  Words without_cause;
  for (const auto& [number, alarm] : alarms_) {
    if (alarm.is_active() && !has_cause(alarm.facts)) without_cause.push_back(alarm.facts.id);
  }
  for (const std::string& id : without_cause) {
    const Alarm& alarm = *active(id);
    if (may_stay(alarm.facts)) {
      clear(id, now, now);
      continue;
    }
    if (alarm.is_latched() && !has_row(alarm.facts)) set_aside_[id] = alarm;
    end(id, {"by a reload or a restart"}, now);
    forget(id);  // so that no sign shows it any more
  }
}

std::map<std::string, std::string> AlarmList::take_unclaimed(const TimeConverter& converter) {
  std::map<std::string, std::string> documents;
  for (const auto& [id, alarm] : set_aside_) {
    Json record = record_of(alarm, converter);
    record["set_aside"] = true;
    documents[std::string(alarm_prefix) + id] = dump(record);
  }
  set_aside_.clear();
  return documents;
}

}  // namespace signgate::logic
