#include "base/backoff.hpp"

#include "unit/checks.hpp"

namespace signgate::test {

TEST_CASE("a backoff doubles up to its ceiling, and starts again after a reset") {
  Backoff backoff(1s, 5s);
  for (const Duration expected : {1s, 2s, 4s, 5s, 5s}) CHECK(backoff.next() == expected);
  backoff.reset();
  CHECK(backoff.next() == 1s);
}

}  // namespace signgate::test
