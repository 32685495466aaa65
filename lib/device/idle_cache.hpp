#pragma once

#include <cstdint>

#include "bus/transaction.hpp"

namespace signgate::device {

/// Remembers at which urgencies a device has had nothing to send. Its bus asks every device before
/// each frame, and in a large plant those questions would be most of the work.
class IdleCache {
 public:
  /// The devices of a bus share this counter. It rises at anything that may give one of them work.
  explicit IdleCache(std::uint64_t& bus_revision) : bus_revision_(bus_revision) { clear(); }

  bool is_idle(bus::Urgency urgency, TimePoint now) const {
    return revision_seen_ == bus_revision_ && now < until_[urgency];
  }

  /// `wake` is when the driver wants to be asked again.
  void note_idle(bus::Urgency urgency, TimePoint now, TimePoint wake) {
    // For what a driver waits for without saying so, such as its budget.
    constexpr Duration longest = 2s;
    if (revision_seen_ != bus_revision_) clear();
    revision_seen_ = bus_revision_;
    until_[urgency] = std::min(wake, now + longest);
  }

  void clear() { until_.fill(long_ago); }
  void clear_whole_bus() { ++bus_revision_; }

 private:
  std::uint64_t& bus_revision_;
  std::uint64_t revision_seen_ = 0;
  bus::ByUrgency<TimePoint> until_{};
};

}  // namespace signgate::device
