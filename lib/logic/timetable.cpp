#include "logic/timetable.hpp"

namespace signgate::logic {
namespace {

using std::chrono::days;

std::vector<Interval> joined(std::vector<Interval> intervals) {
  std::ranges::sort(intervals, {}, &Interval::begin);
  std::vector<Interval> apart;
  for (const Interval& next : intervals) {
    if (apart.empty() || next.begin > apart.back().end) apart.push_back(next);
    apart.back().end = std::max(apart.back().end, next.end);
  }
  return apart;
}

}  // namespace

Duration Shift::worked_by(WallTime time) const {
  const auto part_of = [&](const Interval& it) {
    return std::clamp(time, it.begin, it.end) - it.begin;
  };
  Duration worked = part_of(*this);
  for (const Interval& pause : breaks) worked -= part_of(pause);
  return worked;
}

std::vector<Shift> Timetable::shifts_of(std::chrono::local_days day) const {
  std::vector<Shift> shifts;
  for (const auto& [first, last] : schedule_.exceptions) {
    if (day >= first && day <= last) return shifts;
  }
  if (!schedule_.weeks.has(day)) return shifts;
  const auto on_calendar = [&](const config::Schedule::Span& span) {
    return Interval{from_local_time(day + span.begin), from_local_time(day + span.end)};
  };
  for (const config::Schedule::Span& span : schedule_.shifts) {
    if (!span.days.has(day)) continue;
    std::vector<Interval> breaks;
    for (const auto& pause : schedule_.breaks_in(span, day)) {
      // The hour that comes twice makes no break longer.
      Interval& interval = breaks.emplace_back(on_calendar(pause));
      interval.end = std::min<WallTime>(interval.end, interval.begin + (pause.end - pause.begin));
    }
    shifts.push_back({on_calendar(span), static_cast<int>(shifts.size()) + 1, joined(breaks)});
  }
  return shifts;
}

const Timetable::Phase& Timetable::at(WallTime time) const {
  constexpr days longest_shutdown{40};
  constexpr std::size_t most_known = 256;
  if (const auto next = known_.upper_bound(time);
      next != known_.end() && next->second.contains(time))
    return next->second;
  if (known_.size() >= most_known) known_.clear();

  const WallTime hour = std::chrono::floor<std::chrono::hours>(time);
  Phase phase{{hour - 12h, hour + 12h}};  // no edge is looked for beyond that
  const auto note_edges = [&](const Interval& interval) {
    for (const WallTime edge : {interval.begin, interval.end}) {
      if (edge > time) {
        phase.end = std::min(phase.end, edge);
      } else {
        phase.begin = std::max(phase.begin, edge);
      }
    }
  };
  const std::chrono::local_days today = local_day(time);
  for (auto day = today + days(1);
       day >= today - days(1) || (!phase.shift && day > today - longest_shutdown); day -= days(1)) {
    for (const Shift& shift : shifts_of(day)) {
      note_edges(shift);
      std::ranges::for_each(shift.breaks, note_edges);
      // One may lie wholly in the hour that summer time skips.
      if (shift.begin <= time && shift.begin < shift.end &&
          (!phase.shift || shift.begin > phase.shift->begin))
        phase.shift = shift;
    }
  }
  phase.is_in_shift = phase.shift && phase.shift->contains(time);
  phase.is_break = phase.is_in_shift &&
                   std::ranges::any_of(phase.shift->breaks,
                                       [&](const Interval& pause) { return pause.contains(time); });
  return known_.insert_or_assign(phase.end, phase).first->second;
}

}  // namespace signgate::logic
