#pragma once

#include "base/json_fwd.hpp"
#include "base/time.hpp"

namespace signgate {

/// Converts between the timers' clock and stored Unix milliseconds, as the two stand at one moment.
class TimeConverter {
 public:
  TimeConverter(TimePoint now, WallTime wall) : now_(now), wall_(wall) {}

  TimePoint now() const { return now_; }

  /// Null for `never`.
  Json stamp(TimePoint time) const;
  TimePoint time_of(const Json& stamp) const;

  /// For what has happened. A stamp in the future means that the clock was set, so its age is not
  /// known: that is `long_ago`.
  TimePoint past_time_of(const Json& stamp) const;

 private:
  TimePoint now_;
  WallTime wall_;
};

}  // namespace signgate
