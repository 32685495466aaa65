#pragma once

#include "device/step.hpp"

namespace signgate::device {

/// Upkeep that a driver does at an interval: a check of the device, or a repaint of what cannot be
/// read back. Without an interval it is never due.
class Chore {
 public:
  /// A check is due at once.
  static Chore check(std::optional<Duration> interval) { return {interval, long_ago}; }
  /// The time until the first repaint counts from when it is first asked for.
  static Chore repaint(std::optional<Duration> interval) { return {interval, never}; }

  /// Call it in each idle turn, so that the driver is woken in time.
  bool is_due(Turn& turn, Duration least_interval = {}) {
    if (done_at_ == never) done_at_ = turn.now;
    return interval_ && turn.reached(done_at_ + std::max(*interval_, least_interval));
  }
  void done(TimePoint now) { done_at_ = now; }
  void make_due() { done_at_ = long_ago; }

 private:
  Chore(std::optional<Duration> interval, TimePoint done_at)
      : interval_(interval), done_at_(done_at) {}

  std::optional<Duration> interval_;
  TimePoint done_at_;
};

}  // namespace signgate::device
