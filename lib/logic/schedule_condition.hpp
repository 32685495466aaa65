#pragma once

#include "logic/condition.hpp"
#include "logic/timetable.hpp"
#include "logic/update_queue.hpp"

namespace signgate::logic {

/// True during a schedule's shifts, or during its breaks.
class ScheduleCondition final : public Condition, private Derived {
 public:
  ScheduleCondition(const Timetable& timetable, bool of_breaks, UpdateQueue& updates)
      : Derived(updates), timetable_(timetable), of_breaks_(of_breaks) {}

  std::optional<bool> truth_at(WallTime time) const override {
    return latch() != nullptr ? truth() : timetable_.at(time).is_on(of_breaks_);
  }
  WallTime next_edge(WallTime after) const override { return timetable_.at(after).end; }

 private:
  WallTime compute(TimePoint now, WallTime wall) override {
    settle(timetable_.at(wall).is_on(of_breaks_), true, now);
    return next_edge(wall);
  }

  const Timetable& timetable_;
  bool of_breaks_;
};

}  // namespace signgate::logic
