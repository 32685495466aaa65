#pragma once

#include <vector>

#include "base/time.hpp"

namespace signgate::report {

/// How many alarms were raised in each step of a period.
struct Timeline {
  Duration step{};               // one in which the clocks change may be an hour off
  std::vector<WallTime> starts;  // of each step; there is at least one
  std::vector<int> counts;

  /// In round steps of local time.
  static Timeline between(WallTime since, WallTime until);
  void count(WallTime at);
};

}  // namespace signgate::report
