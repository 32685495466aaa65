#include "device/daily_limit.hpp"

#include <algorithm>

namespace signgate::device {

int DailyLimit::left(WallTime now) {
  // Setting the clock back must neither free the limit nor lock it for longer than a day.
  for (std::int64_t& at : taken_at_) at = std::min(at, unix_milliseconds(now));
  std::erase_if(taken_at_, [&](std::int64_t at) { return at <= unix_milliseconds(now - 24h); });
  return std::max(0, per_day_ - static_cast<int>(taken_at_.size()));
}

bool DailyLimit::try_take(WallTime now) {
  if (left(now) == 0) return false;
  taken_at_.push_back(unix_milliseconds(now));
  return true;
}

}  // namespace signgate::device
