#pragma once

#include <cstdint>
#include <vector>

#include "base/time.hpp"

namespace signgate::device {

/// Allows a number of events in any 24 hours, all at once if need be.
class DailyLimit {
 public:
  using Memory = std::vector<std::int64_t>;  // the events, in Unix milliseconds

  explicit DailyLimit(int per_day) : per_day_(per_day) {}

  bool try_take(WallTime now);
  int left(WallTime now);

  const Memory& memory() const { return taken_at_; }
  void recall(Memory memory) { taken_at_ = std::move(memory); }

 private:
  int per_day_;
  Memory taken_at_;
};

}  // namespace signgate::device
