#include "families/titan/formats.hpp"

#include <fmt/core.h>

#include "text/panel.hpp"
#include "text/render.hpp"

namespace signgate::titan {
namespace {

constexpr int format_count = 8;

/// Lower is better. What the text asks for comes first, then the size of its smallest line.
std::optional<std::tuple<int, int, int>> format_cost(const text::Panel& panel,
                                                     const text::Markup& markup,
                                                     const std::vector<int>& heights) {
  if (heights.size() < std::max<std::size_t>(markup.lines.size(), 1)) return std::nullopt;
  const bool has_fonts = text::any_span(
      markup, [](const text::Span& span) { return span.style.font != text::Font::normal; });
  int misses = 0;
  int smallest = panel.height;
  int total = 0;
  for (std::size_t i = 0; i < markup.lines.size(); ++i) {
    text::Line line = markup.lines[i];
    const int asked = std::max(text::height_of(line), text::glyph_height);
    set_height(line, heights[i]);
    const bool overflows = !line.scroll && heights[i] > text::glyph_height &&
                           text::width_of(line, panel) > panel.width;
    misses += has_fonts ? std::abs(std::min(heights[i], 23) - asked) : overflows ? 1 : 0;
    smallest = std::min(smallest, heights[i]);
    total += heights[i];
  }
  // Lines that asked for nothing stay alike.
  return std::tuple(misses, -smallest, has_fonts ? -total : total);
}

int format_for(const text::Panel& panel, const text::Markup& markup, std::optional<int> given) {
  if (given && !lines_of(*given, panel.height).empty()) return *given;
  int best = 1;
  for (int format = 2; format <= format_count; ++format) {
    const auto candidate = format_cost(panel, markup, lines_of(format, panel.height));
    if (candidate && candidate < format_cost(panel, markup, lines_of(best, panel.height)))
      best = format;
  }
  return best;
}

/// The first format whose lines an arranged message has.
int format_of(const text::Panel& panel, const text::Markup& markup) {
  for (int format = 1; format <= format_count; ++format) {
    const std::vector<int> heights = lines_of(format, panel.height);
    const auto same = [](const text::Line& line, int height) {
      return line.spans.empty() || text::height_of(line) == height;
    };
    if (heights.size() >= markup.lines.size() &&
        std::equal(markup.lines.begin(), markup.lines.end(), heights.begin(), same))
      return format;
  }
  return 1;
}

}  // namespace

text::Panel panel_of(config::Size size, bool colors) {
  using enum text::Font;
  return {.width = size.width,
          .height = size.height,
          .charset = {U"\u2009"},  // the half space, which has a code of its own
          .fonts = {small, normal, large, huge},
          .colors = colors,
          .most_lines = static_cast<std::size_t>(std::clamp(size.height / 8, 1, 4)),
          .scrolls_right = true,
          .fills_lines = true,
          .narrow_fonts = true};
}

std::vector<int> lines_of(int format, int panel_height) {
  // The lines that make the format; the room below them is filled with small ones.
  const std::array<std::vector<int>, format_count> tops{
      {{7}, {15}, {7, 15}, {23}, {7, 23}, {7, 7, 15}, {15, 15}, {30}}};
  std::vector<int> heights = tops.at(format - 1);
  int rows = std::clamp(panel_height / 8, 1, 4);
  for (const int height : heights) rows -= (height + 7) / 8;
  if (rows < 0) return {};
  heights.insert(heights.end(), rows, 7);
  return heights;
}

void set_height(text::Line& line, int height) {
  for (text::Span& span : line.spans) {
    span.style.font = height == 7    ? text::Font::normal
                      : height == 23 ? text::Font::huge
                                     : text::Font::large;
    span.style.width = height == 30 ? text::Width::double_high : text::Width::standard;
  }
}

text::Markup arranged(const text::Panel& panel, const text::Markup& markup,
                      std::optional<int> format) {
  text::Markup fitted = text::fit_to(panel, markup);
  const std::vector<int> heights = lines_of(format_for(panel, fitted, format), panel.height);
  text::join_lines_from(fitted, heights.size() - 1);
  fitted.position = text::Position::top;
  for (std::size_t i = 0; i < fitted.lines.size(); ++i) {
    text::Line& line = fitted.lines[i];
    set_height(line, heights[i]);
    line.scroll = line.scroll || text::width_of(line, panel) > panel.width;
  }
  return fitted;
}

Bytes encode_message(const text::Panel& panel, const text::Markup& markup,
                     std::optional<int> format, Timing timing) {
  const int number =
      format && !lines_of(*format, panel.height).empty() ? *format : format_of(panel, markup);
  Bytes data =
      fmt::format("{:02X}{:04X}{:02X}", 0x80 + number - 1, timing.seconds, timing.next_slot);
  bool flashing = false;
  for (const text::Line& line : markup.lines) {
    data += fmt::format("{}{}{}", &line == &markup.lines.front() ? "" : "~n",
                        static_cast<int>(line.align),
                        !line.scroll      ? 1
                        : line.rightwards ? 2
                                          : 0);
    std::optional<text::Color> color;
    for (const text::Span& span : line.spans) {
      if (color != span.style.color)
        data += fmt::format("~c{}", static_cast<int>(span.style.color));
      if (flashing != span.style.flash) data += span.style.flash ? "~f1" : "~f0";
      color = span.style.color;
      flashing = span.style.flash;
      for (const char32_t character : panel.charset.fold(span.text))
        data += character == text::half_space ? "~s0"
                : character == U'~'           ? "~~"
                                              : Bytes(1, static_cast<char>(character));
    }
    // The manual does not say whether flashing ends with the line.
    if (flashing) data += "~f0";
    flashing = false;
  }
  return data;
}

std::optional<config::Size> size_in_bounds(ByteView data) {
  if (data.size() < 8) return std::nullopt;
  // Bounds may be the size, or the last pixel.
  const auto pixels = [&](std::size_t at) {
    return (read_digits(data.substr(at, 4), 16).value_or(0) + 1) / 8 * 8;
  };
  const config::Size size{pixels(0), pixels(4)};
  const bool is_plausible =
      size.width >= 32 && size.width <= 256 && size.height >= 8 && size.height <= 32;
  return is_plausible ? std::optional(size) : std::nullopt;
}

}  // namespace signgate::titan
