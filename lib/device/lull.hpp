#pragma once

#include <cstdint>

#include "bus/transaction.hpp"

namespace signgate::device {

/// Remembers at which urgencies a device has had nothing to send. Its bus asks every device before
/// each frame, and in a large plant those questions would be most of the work.
class Lull {
 public:
  /// The devices of a bus share this counter. It rises at anything that may give one of them work.
  explicit Lull(std::uint64_t& stirs_on_bus) : stirs_on_bus_(stirs_on_bus) { end(); }

  bool holds(bus::Urgency urgency, TimePoint now) const {
    return stirs_seen_ == stirs_on_bus_ && now < until_[urgency];
  }

  /// `wake` is when the driver wants to be asked again.
  void begin(bus::Urgency urgency, TimePoint now, TimePoint wake) {
    // For what a driver waits for without saying so, such as its budget.
    constexpr Duration longest = 2s;
    if (stirs_seen_ != stirs_on_bus_) end();
    stirs_seen_ = stirs_on_bus_;
    until_[urgency] = std::min(wake, now + longest);
  }

  void end() { until_.fill(long_ago); }
  void end_on_whole_bus() { ++stirs_on_bus_; }

 private:
  std::uint64_t& stirs_on_bus_;
  std::uint64_t stirs_seen_ = 0;
  bus::ByUrgency<TimePoint> until_{};
};

}  // namespace signgate::device
