#pragma once

#include "logic/latch.hpp"
#include "logic/signals.hpp"

namespace signgate::logic {

/// All that the logic knows of the past. It outlives reloads, and through the store, restarts.
struct Memory {
  Signals signals;
  Latches latches;

  std::array<Records*, 1> records() { return {&latches}; }
};

}  // namespace signgate::logic
