#include "text/render.hpp"

#include "text/panel.hpp"
#include "text/unicode.hpp"

namespace signgate::text {
namespace {

/// One column of a line: the glyph's pixels in it (bit 0 on top), and how to draw them.
struct Column {
  unsigned rows = 0;
  int height = 0;
  Pixel pixel = 0;
};

std::vector<unsigned> glyph_columns(char32_t character, bool proportional) {
  if (character == half_space) return {0, 0};
  const Glyph glyph = glyph_of(character);
  std::vector<unsigned> columns(glyph_width);
  for (int x = 0; x < glyph_width; ++x) {
    for (int y = 0; y < glyph_height; ++y)
      columns[x] |= (glyph[y] >> (glyph_width - 1 - x) & 1U) << y;
  }
  // Digits keep their width, or a changing number would jitter.
  if (proportional && (character < U'0' || character > U'9')) {
    if (character == U' ') return {0, 0, 0};
    while (!columns.empty() && columns.back() == 0) columns.pop_back();
    while (!columns.empty() && columns.front() == 0) columns.erase(columns.begin());
  }
  return columns;
}

/// The columns that a glyph of full width takes in this style.
int stretched_width(const Style& style, const Panel& panel) {
  if (panel.narrow_fonts) return std::max(glyph_width, height_of(style) / 2);
  const int of_font = height_of(style.font) >= height_of(Font::large) ? 2 : 1;
  return glyph_width * of_font *
         (style.width == Width::wide || style.width == Width::double_wide ? 2 : 1);
}

std::vector<Column> columns_of(const Line& line, const Panel& panel) {
  std::vector<Column> columns;
  for (const Span& span : line.spans) {
    const auto pixel =
        static_cast<Pixel>(leds_of(span.style.color) | (span.style.flash ? flashing : 0));
    const std::string drawn = span.kind == Span::Kind::literal ? span.text : "#";
    for (const char32_t character : decode(drawn)) {
      if (!columns.empty()) columns.emplace_back();
      const std::vector<unsigned> glyph = glyph_columns(character, panel.proportional);
      const std::size_t width = glyph.size() * stretched_width(span.style, panel) / glyph_width;
      for (std::size_t x = 0; x < width; ++x) {
        columns.push_back(
            {glyph[(2 * x + 1) * glyph.size() / (2 * width)], height_of(span.style), pixel});
      }
    }
  }
  return columns;
}

Picture draw_line(const Line& line, const Panel& panel) {
  const std::vector<Column> columns = columns_of(line, panel);
  Picture picture(static_cast<int>(columns.size()), height_of(line));
  for (int x = 0; x < picture.width; ++x) {
    const Column& column = columns[x];
    for (int y = 0; y < column.height; ++y) {
      const int source = (2 * y + 1) * glyph_height / (2 * column.height);
      if ((column.rows >> source & 1U) != 0)
        picture.at(x, picture.height - column.height + y) = column.pixel;
    }
  }
  return picture;
}

}  // namespace

Words rows_of(const Picture& picture) {
  Words rows(picture.height);
  for (std::size_t i = 0; i < picture.pixels.size(); ++i)
    rows[i / picture.width] += static_cast<char>('0' + picture.pixels[i]);
  return rows;
}

int width_of(const Line& line, const Panel& panel) {
  return static_cast<int>(columns_of(line, panel).size());
}

Duration scroll_time_of(const Markup& markup, const Panel& panel) {
  Duration lap{};
  for (const Line& line : markup.lines) {
    if (line.scroll) lap = std::max(lap, panel.scroll_step * (panel.width + width_of(line, panel)));
  }
  return lap;
}

Words overflows_in(const Markup& markup, const Panel& panel) {
  Words overflows;
  for (const Line& line : markup.lines) {
    if (!line.scroll && width_of(line, panel) > panel.width)
      overflows.push_back(quote(plain_text(line)) +
                          " is wider than the sign; break it, or add <scroll>");
  }
  return overflows;
}

std::vector<Strip> lay_out(const Markup& markup, const Panel& panel) {
  std::vector<Strip> strips;
  int bottom = 0;
  for (const Line& line : markup.lines) {
    Strip strip{.picture = draw_line(line, panel), .y = bottom, .rightwards = line.rightwards};
    const int spare = panel.width - strip.picture.width;
    strip.scroll = line.scroll || spare < 0;
    if (!strip.scroll) strip.x = spare * static_cast<int>(line.align) / 2;
    bottom += strip.picture.height + 1;
    strips.push_back(std::move(strip));
  }
  const int spare = std::max(0, panel.height - (bottom - 1));
  const int shift = markup.position == Position::top      ? 0
                    : markup.position == Position::bottom ? spare
                                                          : spare / 2;
  for (Strip& strip : strips) strip.y += shift;
  return strips;
}

Picture render(const Markup& markup, const Panel& panel, Duration elapsed) {
  Picture face(panel.width, panel.height);
  const bool dark_phase = elapsed / flash_half_period % 2 == 1;
  for (const Strip& strip : lay_out(markup, panel)) {
    int left = strip.x;
    if (strip.scroll) {
      const int lap = panel.width + strip.picture.width;
      left = panel.width - static_cast<int>((elapsed / panel.scroll_step + panel.width) % lap);
      if (strip.rightwards) left = panel.width - strip.picture.width - left;
    }
    for (int y = 0; y < std::min(strip.picture.height, panel.height - strip.y); ++y) {
      for (int x = std::max(0, -left); x < std::min(strip.picture.width, panel.width - left); ++x) {
        const Pixel pixel = strip.picture.at(x, y);
        if (!dark_phase || (pixel & flashing) == 0)
          face.at(left + x, strip.y + y) = pixel & (red_led | green_led);
      }
    }
  }
  return face;
}

}  // namespace signgate::text
