#include "bus/echo_filter.hpp"

#include "unit/checks.hpp"

namespace signgate::test {

TEST_CASE("an echo is ruled out by a clean reply, and by three if the file declares one") {
  for (const bool declared : {false, true}) {
    bus::EchoFilter echo(declared);
    echo.saw_reply(20, 15);  // behind what may be a damaged echo
    int clean_replies = 0;
    for (; echo.possible() && clean_replies < 9; ++clean_replies) echo.saw_reply(20, 0);
    CHECK(clean_replies == (declared ? 3 : 1));
  }
}

TEST_CASE("an echo that was seen counts until the link is new") {
  bus::EchoFilter echo(false);
  echo.saw_copy();
  echo.saw_reply(20, 0);
  CHECK(echo.possible());
  echo.reset();
  CHECK(!echo.seen());
}

}  // namespace signgate::test
