#include "device/write_budget.hpp"

#include "unit/checks.hpp"

namespace signgate::test {

TEST_CASE("a write budget covers any 24 hours, survives a restart, and ignores a clock set back") {
  const WallTime noon(1000h);
  device::WriteBudget budget(2);
  CHECK(budget.spend(noon));
  CHECK(budget.spend(noon + 6h));
  CHECK(budget.spend(noon + 23h).error().code == ErrorCode::budget_spent);
  device::WriteBudget restarted(2);
  restarted.recall(budget.memory());
  CHECK(restarted.left(noon + 24h) == 1);
  CHECK(budget.left(noon - 500h) == 0);
  CHECK(budget.left(noon - 476h) == 2);
}

}  // namespace signgate::test
