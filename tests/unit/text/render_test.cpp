#include "text/render.hpp"

#include "unit/checks.hpp"

namespace signgate::test {

TEST_CASE("the renderer aligns, colours, flashes and scrolls") {
  const text::Panel panel{.width = 16, .height = 7};
  const text::Picture letter = text::render(markup("<right><green>L"), panel);
  CHECK(letter.at(11, 0) == text::green_led);
  CHECK(letter.at(15, 6) == text::green_led);
  CHECK(letter.at(15, 0) == 0);
  CHECK(text::render(markup("<flash>L"), panel, 600ms) == text::Picture(16, 7));
  CHECK(text::render(markup("LLLLL"), panel, 6 * panel.scroll_step).at(0, 0) == text::red_led);
  CHECK(text::render(markup("LLLLL"), panel, panel.scroll_step).at(0, 0) == 0);
}

}  // namespace signgate::test
