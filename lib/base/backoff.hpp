#pragma once

#include <algorithm>
#include <utility>

#include "base/time.hpp"

namespace signgate {

/// Delays between attempts, doubling up to a ceiling.
class Backoff {
 public:
  Backoff(Duration first, Duration longest) : first_(first), longest_(longest), next_(first) {}

  Duration next() { return std::exchange(next_, std::min(next_ * 2, longest_)); }
  void reset() { next_ = first_; }

 private:
  Duration first_;
  Duration longest_;
  Duration next_;
};

}  // namespace signgate
