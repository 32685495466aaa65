#pragma once

#include "base/slice.hpp"

namespace signgate::logic {

/// The calendar's time for a moment of the timers' clock. The two run alike until the host's clock
/// is set.
class HostClock {
 public:
  HostClock(SteadyClock steady, WallClock wall)
      : steady_(std::move(steady)), wall_(std::move(wall)), offset_(measure()) {}

  WallTime wall_time(TimePoint time) const { return WallTime(time.time_since_epoch() + offset_); }
  TimePoint steady_time(WallTime time) const {
    return time == no_date ? never : TimePoint(time.time_since_epoch() - offset_);
  }

  /// By how much it has been set since the last call.
  Duration take_step() {
    const Duration step = measure() - offset_;
    if (std::chrono::abs(step) < 100ms) return 0s;
    offset_ += step;
    return step;
  }

  /// No event says that the clock was set, so it is polled: on whole seconds, so that all pollers
  /// wake together.
  static TimePoint next_look(TimePoint now) {
    return std::chrono::floor<std::chrono::seconds>(now) + 1s;
  }

 private:
  Duration measure() const {
    const TimePoint steady = steady_();
    return wall_().time_since_epoch() - steady.time_since_epoch();
  }

  SteadyClock steady_;
  WallClock wall_;
  Duration offset_;
};

}  // namespace signgate::logic
