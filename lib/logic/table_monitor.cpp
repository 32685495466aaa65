#include "logic/table_monitor.hpp"

#include <cassert>

#include "logic/number_parser.hpp"
#include "text/unicode.hpp"

namespace signgate::logic {

TableMonitor::SourceMonitor::SourceMonitor(TableMonitor& monitor, const config::AlarmSource& config,
                                           const Source& source)
    : monitor_(monitor),
      config_(config),
      source_(source),
      read_as_(!config.bit_rows.empty()     ? ReadAs::whole
               : !config.truth_rows.empty() ? ReadAs::number
                                            : ReadAs::text) {}

bool TableMonitor::SourceMonitor::means_no_fault(const std::string& code) const {
  return code.empty() || code == "ok" || as_number(code) == 0 ||
         contains(monitor_.table_.normal_codes, code) || (config_.has_word_codes && code == "none");
}

/// Where the codes are numbers, another word is a fault of the payload and must not pass for an
/// alarm.
bool TableMonitor::SourceMonitor::is_readable(const Signal& signal) const {
  const std::string& word = signal.text.text;
  if (signal.text.number ||
      (config_.has_word_codes && (word.empty() || !is_word_for_no_value(word))))
    return true;
  return !word.empty() && means_no_fault(config::code_key(word));
}

Result<> TableMonitor::SourceMonitor::check(const Signal& signal) const {
  if (read_as_ != ReadAs::text) return signal.check(read_as_, "for words, give the rows a 'code'");
  if (is_readable(signal)) return {};
  return signal.check(ReadAs::number,
                      "if it means that there is no fault, list it under the table's 'normal'");
}

std::optional<config::AlarmRow> TableMonitor::SourceMonitor::row_for_code(
    const Sample& sample) const {
  constexpr std::size_t longest_code = 32;
  const bool is_number = !config_.has_word_codes && sample.number && !is_long_id(sample.text);
  const std::string code =
      is_number ? format_number(*sample.number) : config::code_key(sample.text);
  if (const auto row = config_.code_rows.find(code); row != config_.code_rows.end())
    return monitor_.table_.rows[row->second];
  if (means_no_fault(code)) return std::nullopt;
  config::AlarmRow row = config_.unknown_code;
  row.code = text::clipped(read_number(code) ? code : sample.text, longest_code);
  row.name += row.code;
  row.text += row.code;
  return row;
}

std::vector<AlarmFacts> TableMonitor::SourceMonitor::facts_on(const Signal& signal) const {
  std::vector<AlarmFacts> facts;
  const config::AlarmTable& table = monitor_.table_;
  const Words levels = levels_in(signal.name, config_.captures);
  const auto add = [&](const config::AlarmRow& row) {
    facts.push_back(facts_of(table, row, config_.captures, levels));
  };
  if (const Sample* word = signal.undeleted_sample(ReadAs::whole)) {
    for (const std::size_t row : config_.bit_rows) {
      if (word->bit(table.rows[row].bit.value())) add(table.rows[row]);
    }
  }
  if (const Sample* truth = signal.undeleted_sample(ReadAs::number);
      truth != nullptr && truth->number != 0) {
    for (const std::size_t row : config_.truth_rows) add(table.rows[row]);
  }
  if (config_.code_rows.empty()) return facts;
  const Sample* code = signal.undeleted_sample(is_readable(signal)      ? ReadAs::text
                                               : config_.has_word_codes ? ReadAs::value
                                                                        : ReadAs::number);
  if (const auto row = code != nullptr ? row_for_code(*code) : std::nullopt) {
    add(*row);
    // A word such as OK may have ended that code's alarm since.
    if (!is_readable(signal) && !monitor_.is_pending_or_active(facts.back().id)) facts.pop_back();
  }
  return facts;
}

bool TableMonitor::SourceMonitor::follow(const Signal& signal, const AlarmList::Onset& onset,
                                         TimePoint now) {
  const auto entry = true_on_.extract(&signal);
  const Words before = entry ? std::move(entry.mapped()) : Words{};
  const std::vector<AlarmFacts> facts = facts_on(signal);
  Words ids;
  ids.reserve(facts.size());
  for (const AlarmFacts& alarm : facts) ids.push_back(alarm.id);
  // Endings first: a code that replaces another is its machine's first-out.
  for (const std::string& id : before) {
    if (!contains(ids, id)) monitor_.reset(id, now);
  }
  left_out_.erase(&signal);
  for (const AlarmFacts& alarm : facts) {
    if (contains(before, alarm.id)) continue;
    const bool has_found_room = monitor_.set(alarm, onset, now);
    if (has_found_room) continue;
    std::erase(ids, alarm.id);
    left_out_.insert(&signal);
    monitor_.has_left_out_ = true;
  }
  const bool is_garbled = read_as_ == ReadAs::text &&
                          signal.undeleted_sample(read_as_) != nullptr && !is_readable(signal);
  set_member(unreadable_, signal.name, is_garbled);
  vouch(signal, ids);
  note_verified();
  const bool turned = ids != before;
  if (!ids.empty()) true_on_.emplace(&signal, std::move(ids));
  return turned;
}

void TableMonitor::SourceMonitor::vouch(const Signal& signal, const Words& ids) const {
  const Sample* sample = signal.sample(read_as_);
  const bool verified =
      sample != nullptr && signal.vouches_for(*sample) && !unreadable_.contains(signal.name);
  for (const std::string& id : ids) {
    monitor_.causes_.at(id).verified = verified;
    monitor_.alarms_.set_verified(id, verified);
  }
}

void TableMonitor::SourceMonitor::note_verified() {
  const bool verified = source_.newest(read_as_) != nullptr && source_.is_verified(read_as_) &&
                        unreadable_.empty() && left_out_.empty();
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

void TableMonitor::start(Latches& latches, TimePoint now) {
  alarms_.set_table_verified(table_.name, false);
  if (table_.delays.any()) {
    const auto turned = [this](const std::string& id, bool on, TimePoint at) {
      if (on) {
        raise(causes_.at(id), at, at);
      } else {
        alarms_.clear(id, at);
      }
    };
    latch_ = &latches.claim(id_of_delays(table_), now, table_.delays, turned);
  }
  for (SourceMonitor& feed : sources_) {
    for (const auto& entry : feed.source_.signals()) feed.follow(entry.second, {now}, now);
  }
  if (latch_ == nullptr) return;
  latch_->forget_suspended();  // their alarms were withdrawn
  for (const std::string& id : latch_->names()) {
    if (!causes_.contains(id)) latch_->set(id, false, now);
  }
}

void TableMonitor::admit_left_out(TimePoint now) {
  if (!has_left_out_) return;
  for (SourceMonitor& feed : sources_) {
    while (has_room() && !feed.left_out_.empty()) feed.follow(**feed.left_out_.begin(), {now}, now);
    if (!has_room()) return;
  }
  has_left_out_ = false;
}

bool TableMonitor::holds(const std::string& id) const {
  return causes_.contains(id) || (latch_ != nullptr && latch_->is_on(id));
}

void TableMonitor::refresh_verified() {
  for (SourceMonitor& feed : sources_) feed.refresh_verified();
}

bool TableMonitor::set(const AlarmFacts& facts, const AlarmList::Onset& onset, TimePoint now) {
  const Alarm* alarm = alarms_.find(facts.id);
  const bool is_active = alarm != nullptr && alarm->is_active();
  if (!is_active && !has_room()) {
    alarms_.report(error_of(ErrorCode::queue_full,
                            "{} alarms are active, so further ones are left out",
                            AlarmList::capacity));
    return false;
  }
  Cause& cause = causes_.try_emplace(facts.id, Cause{facts, onset}).first->second;
  ++cause.signals;
  // A delay that a reload has brought does not end what is active.
  if (latch_ != nullptr && is_active) latch_->force_on(facts.id, now);
  if (latch_ != nullptr) latch_->set(facts.id, true, now);
  if (latch_ == nullptr || latch_->is_on(facts.id)) raise(cause, onset.earliest, now);
  return true;
}

void TableMonitor::reset(const std::string& id, TimePoint now) {
  const auto cause = causes_.find(id);
  assert(cause != causes_.end() && cause->second.signals > 0);
  --cause->second.signals;
  if (cause->second.signals > 0) return;
  causes_.erase(cause);
  if (latch_ != nullptr) latch_->set(id, false, now);
  if (latch_ == nullptr || !latch_->is_on(id)) alarms_.clear(id, now);
}

bool TableMonitor::is_pending_or_active(const std::string& id) const {
  const Alarm* alarm = alarms_.find(id);
  return latch_ != nullptr ? latch_->is_set(id) : alarm != nullptr && alarm->is_active();
}

void TableMonitor::raise(const Cause& cause, TimePoint earliest, TimePoint now) {
  alarms_.raise(cause.facts, {earliest, cause.onset.message, cause.onset.began_after}, now);
  alarms_.set_verified(cause.facts.id, cause.verified);
}

}  // namespace signgate::logic
