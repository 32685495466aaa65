#include "text/render.hpp"

#include <fmt/core.h>

#include "text/unicode.hpp"

namespace signgate::text {
namespace {

constexpr std::array<int, 4> ansi_colors{16, 196, 46, 214};  // by the LEDs that are lit
constexpr std::string_view ansi_reset = "\x1b[0m";

struct TerminalCell {
  char32_t character = U' ';
  Pixel ink = 0;
  Pixel paper = 0;
};

Pixel lit(const Picture& picture, int x, int y) {
  return x < picture.width && y < picture.height ? picture.at(x, y) : 0;
}

TerminalCell half_blocks(const Picture& picture, int x, int y, bool color) {
  const Pixel upper = lit(picture, x, y);
  const Pixel under = lit(picture, x, y + 1);
  if (upper == 0) return {under == 0 ? U' ' : U'▄', under};
  if (under == 0) return {U'▀', upper};
  return color && upper != under ? TerminalCell{U'▀', upper, under} : TerminalCell{U'█', upper};
}

TerminalCell braille(const Picture& picture, int x, int y) {
  constexpr std::array<unsigned, 8> dots{0x01, 0x08, 0x02, 0x10, 0x04, 0x20, 0x40, 0x80};
  TerminalCell cell{0x2800};
  for (int dot = 0; dot < 8; ++dot) {
    const Pixel pixel = lit(picture, x + dot % 2, y + dot / 2);
    if (pixel == 0) continue;
    cell.character |= dots[dot];
    cell.ink = pixel;
  }
  return cell;
}

}  // namespace

Words draw_in_terminal(const Picture& picture, int columns, bool color) {
  const int scale = picture.width + 2 <= columns ? 1 : 2;
  const int cells = std::max(0, std::min((picture.width + scale - 1) / scale, columns - 2));
  const std::string rule = encode(std::u32string(cells, U'─'));
  Words lines{"┌" + rule + "┐"};
  for (int y = 0; y < picture.height; y += 2 * scale) {
    std::string line = "│";
    std::optional<std::pair<Pixel, Pixel>> pen;
    for (int x = 0; x < cells; ++x) {
      const TerminalCell cell =
          scale == 1 ? half_blocks(picture, x, y, color) : braille(picture, 2 * x, y);
      if (color && pen != std::pair(cell.ink, cell.paper)) {
        pen = {cell.ink, cell.paper};
        line += fmt::format("\x1b[38;5;{};48;5;{}m", ansi_colors.at(cell.ink),
                            ansi_colors.at(cell.paper));
      }
      line += encode({&cell.character, 1});
    }
    lines.push_back(fmt::format("{}{}│", line, color ? ansi_reset : ""));
  }
  lines.push_back("└" + rule + "┘");
  return lines;
}

std::string colored_text(const Markup& markup) {
  Words lines;
  for (const Line& line : markup.lines) {
    std::string& text = lines.emplace_back();
    for (const Span& span : line.spans) {
      text += fmt::format("\x1b[38;5;{}m{}{}", ansi_colors.at(leds_of(span.style.color)),
                          plain_text(Line{{span}}), ansi_reset);
    }
  }
  return join(lines, " / ");
}

}  // namespace signgate::text
