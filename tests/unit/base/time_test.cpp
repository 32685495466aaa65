#include "base/time.hpp"

#include "unit/checks.hpp"

namespace signgate::test {

TEST_CASE("a time is read with its offset") {
  const WallTime noon = from_unix_milliseconds(1'797'768'000'000);
  CHECK(read_iso_time("2026-12-20T12:00:00Z") == noon);
  CHECK(read_iso_time("2026-12-20 13:00:00.25+01:00") == noon + 250ms);
  for (const char* none : {"", "2026-12-20", "2026-13-20T12:00:00Z", "2026-12-20T12:00:00 sharp"})
    CHECK(!read_iso_time(none));
}

}  // namespace signgate::test
