#include "text/panel.hpp"

#include "unit/checks.hpp"

namespace signgate::test {

TEST_CASE("a wide line is broken at its spaces, and what no row is left for stays on the last") {
  const text::Panel panel{.width = 60, .height = 16};  // ten letters on two rows
  const auto wrapped = [&](const char* words) {
    return text::plain_text(text::wrapped(markup(words), panel));
  };
  CHECK(wrapped("Oil low") == "Oil low");
  CHECK(wrapped("Guard open on 2") == "Guard open\non 2");
  CHECK(wrapped("Guard open on the second press") == "Guard open\non the second press");
}

}  // namespace signgate::test
