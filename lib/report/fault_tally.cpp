#include "report/fault_tally.hpp"

#include "config/device.hpp"

namespace signgate::report {

FaultTally::FaultTally(Period period, std::string_view words, const std::vector<Stop>& stops)
    : period_(period),
      search_(words),
      stops_(stops),
      timeline_(Timeline::between(period.since, period.until)) {}

FaultTally::Entry* FaultTally::entry_of(const store::Event& event) {
  if (!search_.is_found_in({event.name, event.text, event.zone})) return nullptr;
  Entry* entry = find_in(entries_, event.name);
  if (entry == nullptr && entries_.size() == most_faults) {
    has_too_many_ = true;
    return nullptr;
  }
  if (entry == nullptr) {
    entry = &entries_[event.name];
    entry->fault = {.name = event.name, .priority = event.priority};
  }
  entry->fault.text = event.text;
  return entry;
}

bool FaultTally::takes(const store::Event& event) {
  constexpr std::array<std::string_view, 5> kinds{"raised", "cleared", "acknowledged", "shelved",
                                                  "unshelved"};
  return contains(kinds, event.event);
}

void FaultTally::take(const store::Event& event) {
  if (event.event.ends_with("shelved")) return note_shelf(event);
  const bool is_raised = event.event == "raised";
  if (is_raised && !period_.contains(event.at)) return;
  Entry* entry = entry_of(event);
  if (entry == nullptr) return;
  if (is_raised) {
    entry->fault.priority = event.priority;
    return note_raised(*entry, event.at);
  }
  if (event.event == "acknowledged") return note_answer(*entry, event);
  note_cleared(*entry, event);
}

void FaultTally::note_cleared(Entry& entry, const store::Event& event) {
  const bool was_reset = event.detail.starts_with("reset") || event.detail.starts_with("closed");
  const bool lost_its_row = event.detail.starts_with("by a reload");
  if (was_reset) note_answer(entry, event);
  if (entry.awaits_answer_since && !lost_its_row && !shelved_.contains(event.name))
    ++answers_[entry.fault.priority].unanswered;
  count(entry, event.at - from_seconds(event.seconds.value_or(0)), event.at);
  entry.raised_at.reset();
  entry.awaits_answer_since.reset();
}

/// Nobody can answer a shelved alarm. It comes back as a new one does.
void FaultTally::note_shelf(const store::Event& event) {
  if (event.event == "shelved") {
    if (shelved_.size() < most_faults) shelved_.insert(event.name);
    return;
  }
  shelved_.erase(event.name);
  Entry* entry = find_in(entries_, event.name);
  if (entry != nullptr && entry->awaits_answer_since) entry->awaits_answer_since = event.at;
}

void FaultTally::note_answer(Entry& entry, const store::Event& event) {
  const std::optional<WallTime> since = std::exchange(entry.awaits_answer_since, std::nullopt);
  if (!since || !event.seconds) return;
  // The event's own figure is safe from a clock that is set, but counts from the very beginning.
  double seconds = *event.seconds;
  if (event.at >= *since) seconds = std::min(seconds, to_seconds(event.at - *since));
  answers_[entry.fault.priority].seconds.push_back(static_cast<float>(seconds));
}

void FaultTally::note_raised(Entry& entry, WallTime at) {
  // The one before it has no end in the history: that was lost, with the state, in a stop.
  if (const auto stop = entry.raised_at ? first_stop_after(*entry.raised_at) : std::nullopt)
    count(entry, *entry.raised_at, *stop);
  entry.raised_at = at;
  entry.awaits_answer_since = at;
  ++entry.fault.times;
  timeline_.count(at);

  std::vector<WallTime>& lately = entry.lately_raised;
  if (!lately.empty() && at < lately.back()) lately.clear();  // the clock was set back
  lately.push_back(at);
  const auto within_minute = std::ranges::upper_bound(lately, at - 1min);
  const auto in_a_minute = static_cast<int>(lately.end() - within_minute);
  entry.fault.most_in_a_minute = std::max(entry.fault.most_in_a_minute, in_a_minute);
  if (within_minute - lately.begin() >= in_a_minute) lately.erase(lately.begin(), within_minute);
}

/// No moment counts twice, as it would for a latched alarm that a reload has set aside.
void FaultTally::count(Entry& entry, WallTime begin, WallTime end) {
  const bool clock_went_back = end < entry.counted_until;
  if (!clock_went_back) begin = std::max(begin, entry.counted_until);
  entry.counted_until = end;
  Duration active = period_.overlap(begin, end);
  for (auto stop = stops_.rbegin(); stop != stops_.rend() && stop->until > begin; ++stop) {
    const Duration unseen =
        period_.overlap(std::max(begin, stop->from), std::min(end, stop->until));
    // After a crash, nobody knows for how much of that the gateway was still running.
    if (stop->was_clean) active -= unseen;
    if (!stop->was_clean && unseen > 0s) has_counted_crash_ = true;
  }
  entry.fault.active += std::max<Duration>(active, 0s);
}

std::optional<WallTime> FaultTally::first_stop_after(WallTime time) const {
  std::optional<WallTime> first;
  for (auto stop = stops_.rbegin(); stop != stops_.rend() && stop->from >= time; ++stop)
    first = stop->from;
  return first;
}

void FaultTally::finish(const Question& question, Report& report) {
  for (const store::Event& raised : question.active) {
    Entry* entry = raised.at <= period_.until ? entry_of(raised) : nullptr;
    if (entry == nullptr) continue;
    count(*entry, raised.at, question.now);
    entry->raised_at.reset();
  }
  for (auto& [name, entry] : entries_) {
    // It has ended, but the history does not say when, or not yet.
    if (entry.raised_at)
      count(entry, *entry.raised_at, first_stop_after(*entry.raised_at).value_or(question.now));
    if (entry.fault.times > 0 || entry.fault.active > 0s)
      report.faults.push_back(std::move(entry.fault));
  }
  std::ranges::sort(report.faults, [](const Fault& one, const Fault& other) {
    return std::tie(other.times, other.active, one.name) <
           std::tie(one.times, one.active, other.name);
  });
  for (auto& [priority, answers] : answers_) {
    answers.priority = priority;
    std::ranges::sort(answers.seconds);
    report.answers.push_back(std::move(answers));
  }
  std::ranges::sort(report.answers, std::greater(),
                    [](const Answers& it) { return config::priority_named(it.priority); });
  report.timeline = std::move(timeline_);
  if (has_counted_crash_)
    report.caveats.emplace_back(
        "The gateway ended without a stop while an alarm was active. That alarm counts as active "
        "while the gateway was away, so its time may be too long.");
  if (has_too_many_)
    report.caveats.push_back(fmt::format(
        "Only the first {} different alarms are counted; choose a shorter period.", most_faults));
}

}  // namespace signgate::report
