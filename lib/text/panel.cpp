#include "text/panel.hpp"

#include <fmt/core.h>

#include "text/columns.hpp"
#include "text/unicode.hpp"

namespace signgate::text {
namespace {

Font nearest_font(const Panel& panel, Font wanted) {
  const int limit = std::min(height_of(wanted), panel.height);
  if (contains(panel.fonts, wanted) && height_of(wanted) <= limit) return wanted;
  Font best = Font::normal;
  for (const Font font : panel.fonts) {
    if (height_of(font) <= limit && height_of(font) > height_of(best)) best = font;
  }
  return best;
}

class Fitter {
 public:
  Fitter(const Panel& panel, Words* losses) : panel_(panel), losses_(losses) {}

  void fit(Markup& markup) {
    if (!markup.effect.empty() && !contains(panel_.effects, markup.effect)) {
      lose(fmt::format("the effect {} is left out", quote(markup.effect)));
      markup.effect.clear();
    }
    if (markup.tags.has_center && !panel_.aligns) lose("<center> is shown at the left");
    if (markup.tags.splits_line) lose("a line has only one alignment, so its last one holds");
    any_flash_ = any_span(markup, [](const Span& span) { return span.style.flash; });
    for (Line& line : markup.lines) fit(line);
    const std::size_t written = markup.lines.size();
    // A line that is joined on may make the last one too tall in its turn.
    while (lines_that_fit(markup) < markup.lines.size())
      join_lines_from(markup, lines_that_fit(markup) - 1);
    if (markup.lines.size() < written) {
      lose(fmt::format("only {} of its {} lines fit, so the rest are joined on",
                       markup.lines.size(), written));
    }
  }

 private:
  std::size_t lines_that_fit(const Markup& markup) const {
    std::size_t fitting = 0;
    for (int used = 0; fitting < markup.lines.size(); ++fitting) {
      used += height_of(markup.lines[fitting]) + 1;
      if (used > panel_.height + 1) break;
    }
    return std::clamp<std::size_t>(fitting, 1, panel_.most_lines);
  }

  void lose(std::string what) {
    if (losses_ != nullptr) add_once(*losses_, std::move(what));
  }

  void fit(Line& line) {
    if (line.align == Align::right && !panel_.right_align) {
      lose(panel_.aligns ? "<right> is taken as <center>" : "<right> is shown at the left");
      line.align = Align::center;
    }
    if (line.rightwards && !panel_.scrolls_right) {
      lose("<scroll-right> runs to the left");
      line.rightwards = false;
    }
    const auto is_bitmap = [](const Span& span) { return span.kind == Span::Kind::bitmap; };
    const std::size_t left_out = panel_.bitmaps ? 0 : std::erase_if(line.spans, is_bitmap);
    if (left_out > 0) lose("<bitmap> is left out");
    for (Span& span : line.spans) fit(span.style);
    // Until its values are known, a line keeps its tabs.
    const auto is_variable = [](const Span& span) { return span.kind == Span::Kind::variable; };
    if (line.has_tabs() && std::ranges::none_of(line.spans, is_variable)) set_columns(line, panel_);
    for (Span& span : line.spans) {
      if (span.kind != Span::Kind::literal) continue;
      std::string folded = encode(panel_.charset.fold(span.text));
      if (folded != span.text) lose(fmt::format("\"{}\" is shown as \"{}\"", span.text, folded));
      span.text = std::move(folded);
    }
  }

  void fit(Style& style) {
    if (style.color != Color::red && !panel_.colors) {
      lose("colours are shown as red");
      style.color = Color::red;
    }
    if (panel_.one_style) {
      if (!first_color_) first_color_ = style.color;
      if (style.color != *first_color_) lose("the whole message takes its first colour");
      if (style.flash != any_flash_) lose("the whole message flashes");
      style.color = *first_color_;
      style.flash = any_flash_;
    }
    if (const Font font = nearest_font(panel_, style.font); font != style.font) {
      const auto name = [](Font it) { return entry_for(font_names, it); };
      lose(panel_.fills_lines && font == Font::normal
               ? fmt::format("<{}> is left out", name(style.font))
               : fmt::format("<{}> is shown as <{}>", name(style.font), name(font)));
      style.font = font;
    }
    const bool has_width =
        panel_.widths && (style.width != Width::double_high || panel_.double_high);
    if (style.width != Width::standard && (!has_width || height_of(style) > panel_.height)) {
      lose(fmt::format("<{}> is left out", entry_for(width_names, style.width)));
      style.width = Width::standard;
    }
  }

  const Panel& panel_;
  Words* losses_;
  std::optional<Color> first_color_;
  bool any_flash_ = false;
};

}  // namespace

Markup fit_to(const Panel& panel, const Markup& markup, Words* losses) {
  Markup fitted = markup;
  Fitter(panel, losses).fit(fitted);
  return fitted;
}

void join_lines_from(Markup& markup, std::size_t first) {
  if (first >= markup.lines.size()) return;
  Line& joined = markup.lines[first];
  for (std::size_t i = first + 1; i < markup.lines.size(); ++i) {
    const Line& next = markup.lines[i];
    if (!joined.spans.empty() && !next.spans.empty()) {
      joined.spans.push_back({.style = joined.spans.back().style, .text = " "});
    }
    append(joined.spans, next.spans);
    if (!joined.scroll) joined.rightwards = next.rightwards;
    joined.scroll = joined.scroll || next.scroll;
  }
  markup.lines.resize(first + 1);
}

}  // namespace signgate::text
