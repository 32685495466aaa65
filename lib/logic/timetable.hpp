#pragma once

#include <map>

#include "config/schedule.hpp"

namespace signgate::logic {

struct Interval {
  WallTime begin;
  WallTime end;

  bool contains(WallTime time) const { return time >= begin && time < end; }
};

struct Shift : Interval {
  int number = 0;                // among those of its day, from 1
  std::vector<Interval> breaks;  // in order, and apart from each other

  /// Without the breaks.
  Duration worked_by(WallTime time) const;
};

/// A schedule on the calendar. A night shift is an hour shorter or longer as summer time begins or
/// ends.
class Timetable {
 public:
  /// What holds from one edge of a shift or a break to the next.
  struct Phase : Interval {
    std::optional<Shift> shift;  // the present one, or else the last, if that was lately
    bool is_in_shift = false;
    bool is_break = false;

    bool is_on(bool of_breaks) const { return of_breaks ? is_break : is_in_shift; }
  };

  explicit Timetable(const config::Schedule& schedule) : schedule_(schedule) {}

  /// Good until the next call.
  const Phase& at(WallTime time) const;

 private:
  std::vector<Shift> shifts_of(std::chrono::local_days day) const;

  const config::Schedule& schedule_;
  mutable std::map<WallTime, Phase> known_;  // by their ends: a thousand timers ask the same
};

}  // namespace signgate::logic
