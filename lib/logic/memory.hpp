#pragma once

#include "logic/alarm_list.hpp"
#include "logic/latch.hpp"
#include "logic/signals.hpp"

namespace signgate::logic {

/// All that the logic knows of the past. It outlives reloads, and through the store, restarts.
struct Memory {
  explicit Memory(WallClock wall_clock) : alarms(std::move(wall_clock)) {}

  Signals signals;
  Latches latches;
  AlarmList alarms;

  std::array<Records*, 2> records() { return {&latches, &alarms}; }
};

}  // namespace signgate::logic
