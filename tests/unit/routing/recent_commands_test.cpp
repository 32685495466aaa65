#include "routing/recent_commands.hpp"

#include "unit/checks.hpp"

namespace signgate::test {

TEST_CASE("a command repeats only the last one with its id and target, and only for a minute") {
  routing::RecentCommands recent;
  const TimePoint now(1h);
  const device::Request request{.command = "raise", .id = 1};
  CHECK(!recent.is_repeat("a", request, now));
  CHECK(recent.is_repeat("a", request, now + 1s));
  CHECK(!recent.is_repeat("b", request, now + 1s));
  CHECK(!recent.is_repeat("a", {.command = "lower", .id = 1}, now + 2s));
  CHECK(!recent.is_repeat("a", request, now + 3s));
  CHECK(!recent.is_repeat("a", request, now + 64s));
  for (int i = 0; i < 2; ++i) CHECK(!recent.is_repeat("a", {.command = "raise"}, now + 64s));
}

}  // namespace signgate::test
