#include "base/wire_format.hpp"

#include "unit/checks.hpp"

namespace signgate::test {

TEST_CASE("a character's time counts start, parity and stop bits") {
  CHECK(WireFormat{9600, 7, Parity::even, 2}.time_of(9600) == 11s);
  CHECK(WireFormat{9600}.with_framing("8-n-1")->time_of(960) == 1s);
  CHECK(!WireFormat{}.with_framing("9N1"));
}

}  // namespace signgate::test
