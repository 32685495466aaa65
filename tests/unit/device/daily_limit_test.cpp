#include "device/daily_limit.hpp"

#include "unit/checks.hpp"

namespace signgate::test {

TEST_CASE("a daily limit covers any 24 hours, survives a restart, and ignores a clock set back") {
  const WallTime noon(1000h);
  device::DailyLimit budget(2);
  CHECK(budget.try_take(noon));
  CHECK(budget.try_take(noon + 6h));
  CHECK(!budget.try_take(noon + 23h));
  device::DailyLimit restarted(2);
  restarted.recall(budget.memory());
  CHECK(restarted.left(noon + 24h) == 1);
  CHECK(budget.left(noon - 500h) == 0);
  CHECK(budget.left(noon - 476h) == 2);
}

}  // namespace signgate::test
