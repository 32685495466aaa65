#include "device/write_budget.hpp"

namespace signgate::device {

int WriteBudget::left(WallTime now) {
  // Setting the clock back must neither free the budget nor lock it for longer than a day.
  for (std::int64_t& at : spent_at_) at = std::min(at, unix_milliseconds(now));
  std::erase_if(spent_at_, [&](std::int64_t at) { return at <= unix_milliseconds(now - 24h); });
  return std::max(0, per_day_ - static_cast<int>(spent_at_.size()));
}

Result<> WriteBudget::spend(WallTime now) {
  if (left(now) == 0) {
    return fail(
        ErrorCode::budget_spent,
        "storing wears out the sign's memory, and the {} writes for 24 hours are spent; use "
        "show, or raise 'stored_writes_per_day'",
        per_day_);
  }
  spent_at_.push_back(unix_milliseconds(now));
  return {};
}

}  // namespace signgate::device
