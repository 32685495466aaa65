#include "base/rate_limit.hpp"

#include "unit/checks.hpp"

namespace signgate::test {

TEST_CASE("a rate limit allows its burst and then one an interval, and saves up no more") {
  RateLimit limit(3, 10s);
  const auto taken_at = [&](Duration time) {
    int taken = 0;
    while (limit.try_take(TimePoint(time))) ++taken;
    return taken;
  };
  CHECK(taken_at(0s) == 3);
  CHECK(taken_at(9s) == 0);
  CHECK(taken_at(10s) == 1);
  CHECK(taken_at(1h) == 3);
}

}  // namespace signgate::test
