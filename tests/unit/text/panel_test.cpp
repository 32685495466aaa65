#include "text/panel.hpp"

#include "unit/checks.hpp"

namespace signgate::test {

TEST_CASE("what a panel cannot do degrades, and each loss is named") {
  const text::Panel panel{.width = 120, .height = 7, .colors = false, .right_align = false};
  Words losses;
  const text::Markup fitted =
      text::fit_to(panel, markup("<right><green><large>A\nB<bitmap 3>"), &losses);
  CHECK(text::plain_text(fitted) == "A B");
  CHECK(fitted.lines[0].spans[0].style == text::Style{});
  CHECK(losses.size() == 5);
}

TEST_CASE("lines in any fonts are joined until they fit the panel's height") {
  const Words lines{"", "<small>a", "<normal>a", "<large>a"};
  for (const int height : {7, 16, 24, 32}) {
    const text::Panel panel{.width = 120,
                            .height = height,
                            .fonts = {text::Font::small, text::Font::normal, text::Font::large}};
    CHECK(for_any_bytes([&](const Bytes& picks) {
      std::string source = "a";
      for (const unsigned char pick : picks.substr(0, 4)) source += "\n" + lines[pick % 4];
      int used = -1;
      for (const text::Line& line : text::fit_to(panel, markup(source)).lines)
        used += text::height_of(line) + 1;
      return used <= height;
    }));
  }
}

}  // namespace signgate::test
