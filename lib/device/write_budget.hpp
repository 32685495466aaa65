#pragma once

#include <vector>

#include "base/error.hpp"
#include "base/json.hpp"
#include "base/time.hpp"

namespace signgate::device {

/// Holds writes of a device's non-volatile memory to a number in any 24 hours.
class WriteBudget {
 public:
  explicit WriteBudget(int per_day) : per_day_(per_day) {}

  Result<> spend(WallTime now);
  int left(WallTime now);

  Json memory() const { return spent_at_; }
  void recall(const Json& memory) { spent_at_ = memory.get<std::vector<std::int64_t>>(); }

 private:
  int per_day_;
  std::vector<std::int64_t> spent_at_;  // in Unix milliseconds
};

}  // namespace signgate::device
