#include "base/time_converter.hpp"

#include "base/json.hpp"

namespace signgate {

Json TimeConverter::stamp(TimePoint time) const {
  return time == never ? Json() : Json(unix_milliseconds(wall_ + (time - now_)));
}

TimePoint TimeConverter::time_of(const Json& stamp) const {
  if (stamp.is_null()) return never;
  constexpr std::int64_t latest = 7'000'000'000'000;
  return now_ +
         (from_unix_milliseconds(std::clamp<std::int64_t>(stamp, -latest / 10, latest)) - wall_);
}

TimePoint TimeConverter::past_time_of(const Json& stamp) const {
  const TimePoint time = time_of(stamp);
  return time > now_ + 1s ? long_ago : std::min(time, now_ - 1ns);
}

}  // namespace signgate
