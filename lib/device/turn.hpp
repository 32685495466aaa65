#pragma once

#include "bus/transaction.hpp"

namespace signgate::device {

using bus::Urgency;

/// A driver's chance at the wire.
class Turn {
 public:
  Turn(Urgency urgency, TimePoint now, bool awaited = false)
      : urgency(urgency), now(now), awaited(awaited) {}

  /// Whether that time has come. If not, the driver is asked again when it does.
  bool reached(TimePoint time) {
    if (now < time) wake_at(time);
    return now >= time;
  }

  void wake_at(TimePoint time) { wake_ = std::min(wake_, time); }
  void wake_on_the_minute(WallTime wall) { wake_at(now + 1min - wall.time_since_epoch() % 1min); }

  TimePoint wake() const { return wake_; }

  const Urgency urgency;
  const TimePoint now;
  const bool awaited;  // a command's result hangs on the sign being right

 private:
  TimePoint wake_ = never;
};

}  // namespace signgate::device
