#include "text/markup.hpp"

#include "unit/checks.hpp"

namespace signgate::test {

TEST_CASE("markup gives lines of styled spans") {
  const text::Markup parsed =
      markup("<LEFT><green>Parts {count:05}\n<red><flash>JAM</flash> now</red>!");
  REQUIRE(parsed.lines.size() == 2);
  CHECK(parsed.lines[0].spans[1].text == "count");
  CHECK(parsed.lines[0].spans[1].format == text::Format{text::Format::Fill::zeros, 5});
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

TEST_CASE("a tag's other spelling closes as it opens") {
  CHECK(markup("<centre><amber>A</amber>B</centre>") == markup("<center><yellow>A</yellow>B"));
}

}  // namespace signgate::test
