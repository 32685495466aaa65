#pragma once

#include "logic/alarm_list.hpp"
#include "logic/latch.hpp"
#include "logic/signals.hpp"
#include "logic/tallies.hpp"

namespace signgate::logic {

/// All that the logic knows of the past. It outlives reloads, and through the store, restarts.
struct Memory {
  explicit Memory(const Timekeeper& clock) : clock(clock), alarms(clock) {}

  const Timekeeper& clock;
  Signals signals;
  Latches latches;
  Tallies tallies;
  AlarmList alarms;

  std::array<Records*, 3> records() { return {&latches, &tallies, &alarms}; }
};

}  // namespace signgate::logic
