#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "base/time.hpp"

namespace signgate::device {

/// Allows a number of events in any 24 hours, all at once if need be.
class DailyLimit {
 public:
  using Memory = std::vector<std::int64_t>;  // the events, in Unix milliseconds

  explicit DailyLimit(int per_day) : per_day_(per_day) {}

  bool try_take(WallTime now) {
    if (left(now) == 0) return false;
    taken_at_.push_back(unix_milliseconds(now));
    return true;
  }

  int left(WallTime now) {
    // Setting the clock back must neither free the limit nor lock it for longer than a day.
    for (std::int64_t& at : taken_at_) at = std::min(at, unix_milliseconds(now));
    std::erase_if(taken_at_, [&](std::int64_t at) { return at <= unix_milliseconds(now - 24h); });
    return std::max(0, per_day_ - static_cast<int>(taken_at_.size()));
  }

  const Memory& memory() const { return taken_at_; }
  void recall(Memory memory) { taken_at_ = std::move(memory); }

 private:
  int per_day_;
  Memory taken_at_;
};

}  // namespace signgate::device
