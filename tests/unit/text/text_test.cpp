#include "text/font.hpp"
#include "text/render.hpp"
#include "text/unicode.hpp"
#include "unit/checks.hpp"

namespace signgate::test {

TEST_CASE("markup gives lines of styled spans") {
  const text::Markup parsed =
      markup("<LEFT><green>Parts {count:05}\n<red><flash>JAM</flash> now</red>!");
  REQUIRE(parsed.lines.size() == 2);
  CHECK(parsed.lines[0].spans[1].text == "count");
  CHECK(parsed.lines[0].spans[1].padding == text::Padding::zeros);
  CHECK(parsed.lines[1].align == text::Align::left);
  CHECK(parsed.lines[1].spans[0].style == text::Style{.flash = true});
  CHECK(parsed.lines[1].spans[1].style == text::Style{});
  CHECK(parsed.lines[1].spans[2].style.color == text::Color::green);
  CHECK(markup("a\\nb") == markup("a<br>b\n"));
  CHECK(text::plain_text(markup("1 < 2, <<red> {{x}}")) == "1 < 2, <red> {x}");
}

TEST_CASE("bad markup says what to write instead") {
  CHECK(mentions(text::parse_markup("<gren>x").error().message, "did you mean 'green'"));
  CHECK(mentions(text::parse_markup("{count").error().message, "never closed"));
  for (const char* bad : {"<hold 99>", "<bitmap 2048>", "<date yyyy>", "{a:x}", "<red x>"})
    CHECK(!text::parse_markup(bad));
}

TEST_CASE("escaped text is never markup") {
  CHECK(for_any_bytes(
      [](Bytes typed) {
        std::erase(typed, '\r');
        const text::Markup parsed = markup(text::escape_markup(typed));
        return text::plain_text(parsed) == trim(typed) &&
               !text::any_span(parsed, [](const text::Span& span) {
                 return span.kind != text::Span::Kind::literal || span.style != text::Style{};
               });
      },
      "<>{}\\nred/"));
}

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

TEST_CASE("characters fold to the nearest that the sign has") {
  const auto folded = [](const text::Charset& charset, const char* typed) {
    return text::encode(charset.fold(typed));
  };
  CHECK(folded(text::ascii, "“Größe” – 20°C, 1½ m² 日") == "\"Grosse\" - 20C, 1 1/2 m2 ?");
  CHECK(folded({U"ü"}, "u\u0308 ú") == "ü u");
  CHECK(for_any_bytes([](const Bytes& typed) {
    const std::u32string drawn = text::ascii.fold(typed);
    return std::all_of(drawn.begin(), drawn.end(),
                       [](char32_t character) { return character >= 0x20 && character < 0x7F; });
  }));
}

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

TEST_CASE("shortening never leaves part of a number") {
  text::Markup message = markup("Order 1234567890 is late");
  while (text::shorten(message)) {
    const std::string words = text::plain_text(message);
    CHECK((mentions(words, "1234567890") || !mentions(words, "1")));
  }
}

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

TEST_CASE("a tag's other spelling closes as it opens") {
  CHECK(markup("<centre><amber>A</amber>B</centre>") == markup("<center><yellow>A</yellow>B"));
}

}  // namespace signgate::test
