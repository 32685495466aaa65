#pragma once

#include <functional>

#include "base/time.hpp"

namespace signgate {

using SteadyClock = std::function<TimePoint()>;

/// A few milliseconds of the event loop. Work that grows with the input stops when its slice is
/// over, and goes on at the next turn.
class Slice {
 public:
  static constexpr Duration length = 3ms;

  explicit Slice(const SteadyClock& clock) : clock_(clock), now_(clock()), end_(now_ + length) {}

  /// As of the last is_over().
  TimePoint now() const { return now_; }

  bool is_over() {
    now_ = clock_();
    return now_ >= end_;
  }

 private:
  const SteadyClock& clock_;
  TimePoint now_;
  TimePoint end_;
};

}  // namespace signgate
