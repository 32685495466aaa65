#include "text/unicode.hpp"

#include "unit/checks.hpp"

namespace signgate::test {

TEST_CASE("text arrives in any usual encoding") {
  for (const Bytes& typed : {"20°C"s,
                             "\xEF\xBB\xBF"
                             "20°C"s,
                             "20\xB0"
                             "C"s,
                             "\xFF\xFE"
                             "2\0"
                             "0\0\xB0\0C\0"s,
                             "\0"
                             "2\0"
                             "0\0\xB0\0C"s}) {
    CHECK(text::to_utf8(typed) == "20°C");
  }
  CHECK(text::to_utf8("\x93x\x94 \x80") == "“x” €");
}

}  // namespace signgate::test
