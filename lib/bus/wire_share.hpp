#pragma once

#include <algorithm>

#include "base/time.hpp"

namespace signgate::bus {

/// Holds one kind of traffic to a fraction of the wire's time.
class WireShare {
 public:
  /// `burst` is the wire time that may be spent at once after a rest.
  WireShare(double fraction, Duration burst) : fraction_(fraction), credit_(stretched(burst)) {}

  TimePoint allowed_at() const { return paid_until_ - credit_; }

  void charge(Duration used, TimePoint now) {
    paid_until_ = std::max(paid_until_, now - used) + stretched(used);
  }

  /// The share is spent, and stays so until this much has been paid for.
  void owe(Duration used, TimePoint now) {
    paid_until_ = std::max(paid_until_, now + credit_ + stretched(used));
  }

 private:
  Duration stretched(Duration used) const {
    return std::chrono::duration_cast<Duration>(used / fraction_);
  }

  double fraction_;
  Duration credit_;
  TimePoint paid_until_ = long_ago;
};

}  // namespace signgate::bus
