#pragma once

#include <algorithm>

#include "base/time.hpp"

namespace signgate {

/// Allows a burst of events, and after it one for each interval.
class RateLimit {
 public:
  RateLimit(int burst, Duration interval) : credit_((burst - 1) * interval), interval_(interval) {}

  TimePoint allowed_at() const { return paid_until_ - credit_; }

  /// How long it takes until the whole burst is allowed again.
  Duration debt(TimePoint now) const { return std::max(paid_until_, now) - now; }
  void owe(Duration debt, TimePoint now) {
    paid_until_ = now + std::min(debt, credit_ + interval_);
  }

  bool try_take(TimePoint now) {
    if (now < allowed_at()) return false;
    paid_until_ = std::max(paid_until_, now) + interval_;
    return true;
  }

 private:
  Duration credit_;
  Duration interval_;
  TimePoint paid_until_ = long_ago;
};

}  // namespace signgate
