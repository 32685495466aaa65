#include "bus/wire_share.hpp"

#include "unit/checks.hpp"

namespace signgate::test {

TEST_CASE("traffic that goes whenever its share allows takes that part of the wire") {
  bus::WireShare share(0.25, 200ms);
  Duration used{};
  for (TimePoint now; now < TimePoint(100s); now += 10ms) {
    if (now < share.allowed_at()) continue;
    share.charge(10ms, now + 10ms);
    used += 10ms;
  }
  CHECK(used >= 25s);
  CHECK(used <= 25s + 220ms);
}

}  // namespace signgate::test
