#pragma once

#include <algorithm>
#include <array>

#include "base/time.hpp"

namespace signgate::runtime {

/// The longest that work has waited for the event loop, over the last minute.
class LoopLag {
 public:
  void note(Duration lag, TimePoint now) {
    const std::int64_t period = period_of(now);
    Worst& worst = worst_.at(period % periods);
    worst = {period, worst.period == period ? std::max(worst.lag, lag) : lag};
  }

  Duration longest(TimePoint now) const {
    Duration longest{};
    for (const Worst& worst : worst_) {
      if (worst.period > period_of(now) - periods) longest = std::max(longest, worst.lag);
    }
    return longest;
  }

 private:
  struct Worst {
    std::int64_t period = 0;
    Duration lag{};
  };

  static constexpr int periods = 13;  // twelve whole ones, and the one that has begun
  static std::int64_t period_of(TimePoint time) { return time.time_since_epoch() / 5s; }

  std::array<Worst, periods> worst_;
};

}  // namespace signgate::runtime
