#include "http/message.hpp"

#include "unit/checks.hpp"

namespace signgate::test {

TEST_CASE("a request's path and query are decoded as browsers and scripts encode them") {
  const http::Target target("/api/devices/%C3%96fen+1//frames?search=Guard+open%2B&since=12&n=x");
  CHECK(target.path == Words{"api", "devices", "Öfen+1", "frames"});
  CHECK(target.text("search") == "Guard open+");
  CHECK(target.number("since") == 12);
  CHECK(target.number("n") == 0);
  CHECK(target.text("absent").empty());
}

}  // namespace signgate::test
