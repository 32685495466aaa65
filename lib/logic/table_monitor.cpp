#include "logic/table_monitor.hpp"

#include <cassert>
#include <unordered_set>

namespace signgate::logic {

TableMonitor::SourceMonitor::SourceMonitor(TableMonitor& monitor, const config::AlarmSource& config,
                                           const Source& source)
    : monitor_(monitor),
      source_(source),
      finder_(monitor.table_.is_sent() ? make_sent_finder(monitor.table_, config)
                                       : make_row_finder(monitor.table_, config)) {}

TableMonitor::SourceMonitor::Followed TableMonitor::SourceMonitor::follow(
    const Signal& signal, const AlarmList::Onset& onset, TimePoint now) {
  ++readings_;
  const auto entry = true_on_.extract(&signal);
  const Words before = entry ? std::move(entry.mapped()) : Words{};
  Findings findings =
      finder_->find(signal, [&](const auto& id) { return monitor_.is_pending_or_active(id); });
  // What a momentary button last sent says nothing of the present.
  if (monitor_.table_.is_momentary && !onset.message) findings.active.clear();
  const std::unordered_set<std::string_view> were_true(before.begin(), before.end());
  std::unordered_set<std::string_view> are_true;
  for (const Findings::Found& found : findings.active) are_true.insert(found.facts.id);
  // Endings first: a code that replaces another is its machine's first-out.
  for (const std::string& id : before) {
    if (!are_true.contains(id))
      monitor_.unset(id, std::min(onset.earliest, onset.began_after), now);
  }
  Words ids;
  bool lacks_room = false;
  for (const Findings::Found& found : findings.active) {
    const bool goes_on = were_true.contains(found.facts.id);
    if (goes_on) monitor_.update(found, now);
    if (goes_on || monitor_.set(found, onset, now)) {
      ids.push_back(found.facts.id);
    } else {
      lacks_room = true;
    }
  }
  if (lacks_room) {
    report(error_of(ErrorCode::queue_full, "{} alarms are active, so further ones are left out",
                    monitor_.alarms_.is_full() ? AlarmList::capacity : monitor_.most_active_));
    monitor_.has_left_out_ = true;
  }
  set_member(left_out_, &signal, lacks_room && !monitor_.table_.is_momentary);
  set_member(unreadable_, signal.name, !findings.is_complete);
  has_missed_ = has_missed_ && &signal != source_.newest(ReadAs::text);
  if (signal.text.serial != 0 && (findings.is_complete || !ids.empty()))
    monitor_.alarms_.note_heard(monitor_.table_.name);
  vouch(signal, ids);
  note_verified();
  const bool has_turned = ids != before;
  if (monitor_.table_.is_momentary) {
    for (const std::string& id : ids) monitor_.unset(id, onset.earliest, now);
    ids.clear();
  }
  if (!ids.empty()) true_on_.emplace(&signal, std::move(ids));
  return {has_turned, std::move(findings.fault)};
}

bool TableMonitor::SourceMonitor::would_raise_on(const Signal& signal) const {
  const auto is_held = [&](const std::string& id) { return monitor_.causes_.contains(id); };
  return std::ranges::any_of(finder_->find(signal, is_held).active,
                             [&](const Findings::Found& it) { return !is_held(it.facts.id); });
}

void TableMonitor::SourceMonitor::note_missed() {
  has_missed_ = true;
  note_verified();
}

void TableMonitor::SourceMonitor::vouch(const Signal& signal, const Words& ids) {
  const bool verified = signal.vouches_for(signal.text) && !unreadable_.contains(signal.name);
  set_member(doubted_, &signal, !verified && !ids.empty());
  for (const std::string& id : ids) {
    monitor_.causes_.at(id).verified = verified;
    monitor_.texts_.set_verified(id, verified);
    monitor_.alarms_.set_verified(id, verified);
  }
}

void TableMonitor::SourceMonitor::note_verified() {
  const Signal* newest = source_.newest(ReadAs::text);

  // An event that has ended is never repeated, so no later one could vouch for it.
  const bool has_word_of_all =
      newest != nullptr && !source_.may_lack_topics() &&
      (source_.id().is_of_events() ? newest->vouches_for(newest->text) && doubted_.empty()
                                   : source_.is_verified(ReadAs::text));
  const bool verified = has_word_of_all && unreadable_.empty() && left_out_.empty() && !has_missed_;
  if (monitor_.unverified_.contains(this) != verified) return;
  set_member(monitor_.unverified_, this, !verified);
  monitor_.alarms_.set_table_verified(monitor_.table_.name, monitor_.unverified_.empty());
}

void TableMonitor::SourceMonitor::refresh_verified() {
  std::erase_if(unreadable_,
                [&](const std::string& name) { return !source_.signals().contains(name); });
  for (const auto& [signal, ids] : true_on_) vouch(*signal, ids);
  note_verified();
}

TableMonitor::SourceMonitor& TableMonitor::add_source(const config::AlarmSource& config,
                                                      const Source& source) {
  unverified_.insert(&sources_.emplace_back(*this, config, source));
  return sources_.back();
}

void TableMonitor::claim_latch(Latches& latches, Duration on_delay, TimePoint now) {
  const config::Delays delays{on_delay, table_.delays.off};
  if (!delays.any() || latches_.contains(on_delay)) return;
  const auto turned = [this](const std::string& id, bool on, TimePoint at) {
    if (on) {
      raise(causes_.at(id), at, at);
    } else if (!holds(id)) {
      clear(id, at, at);
    }
  };
  latches_[on_delay] = &latches.claim(id_of_delays(table_, on_delay), now, delays, turned);
}

void TableMonitor::start(Latches& latches, TimePoint now) {
  alarms_.set_table_verified(table_.name, false);
  claim_latch(latches, table_.delays.on, now);
  for (const config::AlarmRow& row : table_.rows) {
    if (row.on_delay) claim_latch(latches, *row.on_delay, now);
  }
  for (SourceMonitor& feed : sources_) {
    for (const auto& entry : feed.source_.signals()) feed.follow(entry.second, {now}, now);
  }
  has_started_ = true;
  for (const auto& entry : latches_) {
    Latch* latch = entry.second;
    latch->forget_suspended();  // their alarms were withdrawn
    for (const std::string& id : latch->names()) {
      const Cause* cause = find_in(causes_, id);
      if (cause == nullptr || cause->latch != latch) latch->set(id, false, now);
    }
  }
}

void TableMonitor::settle(TimePoint now) {
  if (has_left_out_) admit_left_out(now);
  texts_.settle(now);
}

void TableMonitor::admit_left_out(TimePoint now) {
  for (SourceMonitor& feed : sources_) {
    while (has_room() && !feed.left_out_.empty()) feed.follow(**feed.left_out_.begin(), {now}, now);
    if (!has_room()) return;
  }
  has_left_out_ = false;
}

bool TableMonitor::holds(const std::string& id) const {
  return causes_.contains(id) ||
         std::ranges::any_of(latches_, [&](const auto& it) { return it.second->is_on(id); });
}

void TableMonitor::refresh_verified() {
  for (SourceMonitor& feed : sources_) feed.refresh_verified();
}

bool TableMonitor::set(const Findings::Found& found, const AlarmList::Onset& onset, TimePoint now) {
  const std::string& id = found.facts.id;
  const Alarm* alarm = alarms_.find(id);
  const bool is_active = alarm != nullptr && alarm->is_active();
  if (!is_active && !has_room()) return false;

  Latch* own_latch = value_at(latches_, found.on_delay.value_or(table_.delays.on));
  Cause& cause = causes_.try_emplace(id, Cause{found.facts, onset, own_latch}).first->second;
  ++cause.signals;
  Latch* latch = cause.latch;
  // A delay that a reload has brought does not end what is active.
  if (latch != nullptr && is_active && !alarm->is_latched()) latch->force_on(id, now);
  if (latch != nullptr) latch->set(id, true, now);
  if (latch == nullptr || latch->is_on(id)) raise(cause, onset.earliest, now);
  return true;
}

/// A sender may change what it says of an alarm that goes on.
void TableMonitor::update(const Findings::Found& found, TimePoint now) {
  if (!table_.is_sent()) return;
  Cause& cause = causes_.at(found.facts.id);
  if (cause.facts == found.facts) return;
  cause.facts = found.facts;
  if (cause.latch == nullptr || cause.latch->is_on(found.facts.id)) raise(cause, now, now);
}

void TableMonitor::unset(const std::string& id, TimePoint earliest, TimePoint now) {
  const auto cause = causes_.find(id);
  assert(cause != causes_.end() && cause->second.signals > 0);
  --cause->second.signals;
  if (cause->second.signals > 0) return;
  Latch* latch = cause->second.latch;
  causes_.erase(cause);
  if (latch != nullptr) latch->set(id, false, now);
  if (latch == nullptr || !latch->is_on(id)) clear(id, earliest, now);
}

bool TableMonitor::is_pending_or_active(const std::string& id) const {
  if (has_started_) return causes_.contains(id);
  // After a reload or a restart, the causes are not yet known again.
  for (const auto& entry : latches_) {
    if (entry.second->is_set(id)) return true;
    if (entry.second->is_on(id)) return false;
  }
  const Alarm* alarm = alarms_.find(id);
  return alarm != nullptr && alarm->is_active() && !alarm->is_latched();
}

void TableMonitor::raise(const Cause& cause, TimePoint earliest, TimePoint now) {
  const AlarmList::Onset onset{earliest, cause.onset.message, cause.onset.began_after};
  if (!cause.facts.parts.empty()) return texts_.raise(cause.facts, onset, cause.verified);
  alarms_.raise(cause.facts, onset, now);
  alarms_.set_verified(cause.facts.id, cause.verified);
}

void TableMonitor::clear(const std::string& id, TimePoint earliest, TimePoint now) {
  texts_.note_end(id, now);
  alarms_.clear(id, earliest, now);
}

}  // namespace signgate::logic
