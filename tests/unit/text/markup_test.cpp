#include "text/markup.hpp"

#include "unit/checks.hpp"

namespace signgate::test {

TEST_CASE("shortening never leaves part of a number") {
  text::Markup message = markup("Order 1234567890 is late");
  while (text::shorten(message)) {
    const std::string words = text::plain_text(message);
    CHECK((mentions(words, "1234567890") || !mentions(words, "1")));
  }
  CHECK(!mentions(text::plain_text(message), "late"));
}

}  // namespace signgate::test
