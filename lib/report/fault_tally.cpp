#include "report/fault_tally.hpp"

#include "config/device.hpp"

namespace signgate::report {
namespace {

/// In round steps of local time.
Timeline timeline_for(Period period) {
  constexpr int most_steps = 100;
  constexpr std::array<Duration, 10> steps{1min, 5min, 15min, 30min,   1h,
                                           3h,   6h,   24h,   24h * 7, 24h * 28};
  const Duration length = period.until - period.since;
  const auto* fitting =
      std::ranges::find_if(steps, [&](Duration it) { return length / it < most_steps; });
  const Duration step = fitting != steps.end() ? *fitting : length / 24h / most_steps * 24h + 24h;
  const Duration local = period.since.time_since_epoch() + local_time(period.since).utc_offset;
  const WallTime from = period.since - local % std::min<Duration>(step, 24h);
  const auto count = std::max<Duration>(period.until - from - 1ms, 0s) / step + 1;
  return {from, step, std::vector<int>(count)};
}

}  // namespace

FaultTally::FaultTally(Period period, std::string_view words, const std::vector<Stop>& stops)
    : period_(period), search_(words), stops_(stops), timeline_(timeline_for(period)) {}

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

void FaultTally::take(const store::Event& event) {
  const bool is_raised = event.event == "raised";
  if (is_raised && !period_.contains(event.at)) return;
  Entry* entry = entry_of(event);
  if (entry == nullptr) return;
  if (is_raised) {
    entry->fault.priority = event.priority;
    return note_raised(*entry, event.at);
  }
  const bool awaits_answer = entry->raised_at && !entry->is_answered;
  if (event.event == "acknowledged") {
    if (awaits_answer && event.seconds)
      answers_[entry->fault.priority].seconds.push_back(static_cast<float>(*event.seconds));
    entry->is_answered = true;
    return;
  }
  if (awaits_answer) ++answers_[entry->fault.priority].unanswered;
  count(*entry, event.at - from_seconds(event.seconds.value_or(0)), event.at);
  entry->raised_at.reset();
}

void FaultTally::note_raised(Entry& entry, WallTime at) {
  // The one before it has no end in the history: that was lost, with the state, in a stop.
  if (const auto stop = entry.raised_at ? first_stop_after(*entry.raised_at) : std::nullopt)
    count(entry, *entry.raised_at, *stop);
  entry.raised_at = at;
  entry.is_answered = false;
  ++entry.fault.times;
  const auto step = static_cast<std::size_t>((at - timeline_.from) / timeline_.step);
  ++timeline_.counts[std::min(step, timeline_.counts.size() - 1)];

  std::vector<WallTime>& lately = entry.lately_raised;
  if (!lately.empty() && at < lately.back()) lately.clear();  // the clock was set back
  lately.push_back(at);
  const auto within_minute = std::ranges::upper_bound(lately, at - 1min);
  const auto in_a_minute = static_cast<int>(lately.end() - within_minute);
  entry.fault.most_in_a_minute = std::max(entry.fault.most_in_a_minute, in_a_minute);
  if (within_minute - lately.begin() >= in_a_minute) lately.erase(lately.begin(), within_minute);
}

/// No moment counts twice, as it would for a latched alarm that a reload has set aside.
void FaultTally::count(Entry& entry, WallTime begin, WallTime end) const {
  const bool clock_went_back = end < entry.counted_until;
  entry.fault.active +=
      period_.overlap(clock_went_back ? begin : std::max(begin, entry.counted_until), end);
  entry.counted_until = end;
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
  if (has_too_many_)
    report.caveats.push_back(fmt::format(
        "Only the first {} different alarms are counted; choose a shorter period.", most_faults));
}

}  // namespace signgate::report
