#pragma once

#include "text/charset.hpp"
#include "text/markup.hpp"

namespace signgate::text {

/// What a model's face can show.
struct Panel {
  int width = 0;  // in pixels
  int height = 0;
  Charset charset;
  std::vector<Font> fonts{Font::normal};
  Words effects;
  bool colors = true;
  bool one_style = false;  // a message has one colour, and flashes as a whole or not at all
  std::size_t most_lines = 8;
  bool widths = false;
  bool double_high = true;  // among those widths
  bool aligns = true;       // false: every line starts at the left
  bool right_align = true;
  bool scrolls_right = false;
  bool bitmaps = false;
  bool proportional = false;
  Duration scroll_step = 40ms;  // for one pixel
  bool fills_lines = false;     // the sign sizes each line itself, and a font is only a wish
  bool narrow_fonts = false;    // tall characters are half as wide as they are high

  int rows() const { return (height + 1) / 8; }
};

/// The nearest message that the panel can show. Each thing lost is described in `losses`.
Markup fit_to(const Panel& panel, const Markup& markup, Words* losses = nullptr);

/// Joins the lines from the given one on, with spaces between.
void join_lines_from(Markup& markup, std::size_t first);

}  // namespace signgate::text
