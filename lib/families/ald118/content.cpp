#include "families/ald118/content.hpp"

#include "text/markup.hpp"

namespace signgate::ald118 {
namespace {

constexpr text::Pixel both_leds = text::red_led | text::green_led;

constexpr text::Charset latin_1{
    U"€\uFFFD\uFFFD\uFFFD\uFFFD\uFFFD\uFFFD\uFFFD\uFFFD\uFFFD\uFFFD\uFFFD\uFFFD\uFFFD\uFFFD\uFFFD"
    U"\uFFFD\uFFFD\uFFFD\uFFFD\uFFFD\uFFFD\uFFFD\uFFFD\uFFFD\uFFFD\uFFFD\uFFFD\uFFFD\uFFFD\uFFFD"
    U"\uFFFD"
    U"\u00A0¡¢£¤¥¦§¨©ª«¬\uFFFD®¯°±²³´µ¶·¸¹º»¼½¾¿ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÐÑÒÓÔÕÖ×ØÙÚÛÜÝÞß"
    U"àáâãäåæçèéêëìíîïðñòóôõö÷øùúûüýþÿ"};

text::Pixel leds_of(const text::Line& line) {
  return line.spans.empty() ? text::red_led : text::leds_of(line.spans[0].style.color);
}

text::Pixel leds_in(const std::string& row) {
  text::Pixel leds = 0;
  for (const char digit : row) leds |= digit & both_leds;
  return leds;
}

/// A frame's row has one colour. With two frames, the first is red and the second green.
text::Pixel led_of_frame(text::Pixel leds, int frame, int frames) {
  if (frames == 1) return leds == text::green_led ? text::green_led : text::red_led;
  return leds & (frame == 0 ? text::red_led : text::green_led);
}

int color_byte(text::Pixel led, int intensity) {
  return led == 0 ? 0 : (led == text::red_led ? red_row : green_row) | intensity;
}

}  // namespace

text::Panel panel_of(config::Size size) {
  return {.width = size.width,
          .height = size.height,
          .charset = latin_1,
          .one_style = true,
          .most_lines = 1,
          .aligns = false,
          .right_align = false};
}

std::size_t Composer::longest_string(Display display) const {
  // The reply to message 7 is two bytes longer than message 2.
  const int in_frame = longest_body - string_overhead - 2 - 2 * panel.height;
  return std::max(1, std::min(in_frame, display == Display::scrolling ? limits.scroll_length
                                                                      : limits.string_length));
}

text::Markup Composer::arranged(const text::Markup& markup) const {
  text::Markup fitted = text::fit_to(panel, markup);
  if (fitted.lines.empty()) fitted.lines.emplace_back();
  text::Line& line = fitted.lines[0];
  const auto length = [&] { return panel.charset.fold(text::plain_text(line)).size(); };
  while (length() > longest_string(Display::scrolling)) {
    if (!text::shorten(fitted)) line.spans.pop_back();
  }
  fitted.position = text::Position::automatic;
  line.align = text::Align::left;
  line.scroll = line.scroll || std::cmp_greater(length() * pitch, panel.width + 1) ||
                length() > longest_string(Display::transient);
  for (text::Span& span : line.spans)
    span.style.flash = span.style.flash && !line.scroll &&
                       2 * frames_for(leds_of(line)) <= limits.transient_frames;
  return fitted;
}

int Composer::frames_for(text::Pixel leds) const {
  return leds == both_leds && limits.frames_per_screen > 1 ? 2 : 1;
}

String Composer::string_of(const text::Line& line, int frames) const {
  String string{font};
  for (const char32_t character : panel.charset.fold(text::plain_text(line)))
    string.characters += static_cast<char>(*panel.charset.code_of(character));
  if (string.characters.empty()) string.characters = " ";
  for (int frame = 0; frame < frames; ++frame) {
    string.colors.append(panel.height, static_cast<char>(color_byte(
                                           led_of_frame(leds_of(line), frame, frames), intensity)));
  }
  return string;
}

Content Composer::live(const text::Markup& markup) const {
  const text::Line line = markup.lines.empty() ? text::Line{} : markup.lines[0];
  const int frames = frames_for(leds_of(line));
  const Screen screen{string_of(line, frames)};
  if (line.scroll)
    return {Display::scrolling, {frames, {static_cast<int>(panel.scroll_step / 1ms)}}, {screen}};
  const int blink = static_cast<int>(text::flash_half_period / 1ms);
  if (line.spans.empty() || !line.spans[0].style.flash)
    return {Display::transient, {frames, {2 * blink}}, {screen}};
  return {Display::transient, {frames, {blink, blink}}, {screen, {string_of({}, frames)}}};
}

std::vector<Row> Composer::rows_of(const Json& pixels, int frames) const {
  std::vector<Row> rows;
  for (int frame = 0; frame < frames; ++frame) {
    for (int y = 0; y < panel.height; ++y) {
      const std::string digits = y < std::ssize(pixels) ? pixels[y].get<std::string>() : "";
      const text::Pixel led = led_of_frame(leds_in(digits), frame, frames);
      Row& row =
          rows.emplace_back(Row{color_byte(led, intensity), Bytes((panel.width + 7) / 8, '\0')});
      for (int x = 0; x < std::ssize(digits); ++x) {
        if ((digits[x] & (frames == 1 ? both_leds : led)) != 0)
          row.bits[x / 8] = static_cast<char>(row.bits[x / 8] | 0x80 >> x % 8);
      }
    }
  }
  return rows;
}

Result<Content> Composer::screens(Display display, const Json& screens) const {
  Content content{display};
  std::vector<text::Line> lines;
  for (const Json& screen : screens) {
    content.setup.durations.push_back(
        static_cast<int>(from_seconds(screen.value("duration", 3.0)) / 1ms));
    const text::Line& line = lines.emplace_back(
        arranged(text::parse_markup(screen.value("markup", "")).value_or(text::Markup{})).lines[0]);
    if (line.scroll && display != Display::scrolling)
      return fail(ErrorCode::too_long, "screen {} is too wide for the display; use scroll",
                  lines.size());
    content.setup.frames = std::max(content.setup.frames, frames_for(leds_of(line)));
    const Json pixels = screen.value("pixels", Json::array());
    for (const std::string row : pixels) {
      if (std::ssize(row) > panel.width || std::ssize(pixels) > panel.height) {
        return fail(ErrorCode::too_long, "the image is {}x{} pixels, and the display {}x{}",
                    row.size(), pixels.size(), panel.width, panel.height);
      }
      content.setup.frames = std::max(content.setup.frames, frames_for(leds_in(row)));
    }
  }
  const int room = display == Display::stored ? limits.stored_frames : limits.transient_frames;
  if (std::ssize(screens) * content.setup.frames > room) {
    return fail(ErrorCode::too_long, "these screens take {} frames, and the display has {}",
                screens.size() * content.setup.frames, room);
  }
  for (std::size_t i = 0; i < screens.size(); ++i) {
    content.screens.push_back(
        screens[i].contains("pixels")
            ? Screen{.rows = rows_of(screens[i]["pixels"], content.setup.frames)}
            : Screen{string_of(lines[i], content.setup.frames)});
  }
  return content;
}

}  // namespace signgate::ald118
