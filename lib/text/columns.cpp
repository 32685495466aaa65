#include "text/columns.hpp"

#include <algorithm>

#include "text/render.hpp"
#include "text/unicode.hpp"

namespace signgate::text {

namespace {

/// The column at which the next character would begin.
int end_of(const Line& line, const Panel& panel) {
  const int width = width_of(line, panel);
  return width > 0 ? width + 1 : 0;
}

int pitch_of(char32_t character, const Style& style, const Panel& panel) {
  return end_of({{{.style = style, .text = encode({&character, 1})}}}, panel);
}

/// The sign's blanks that come nearest to so many pixels.
std::string blanks_for(int pixels, const Style& style, const Panel& panel) {
  const int space = pitch_of(U' ', style, panel);
  const int half = pitch_of(half_space, style, panel);
  const int most_halves = panel.charset.code_of(half_space) && !panel.charset.is_unicode ? 3 : 0;
  std::u32string best;
  int least_error = std::numeric_limits<int>::max();
  for (int halves = 0; halves <= most_halves; ++halves) {
    const int spaces = (std::max(pixels - halves * half, 0) + space / 2) / space;
    const int error = std::abs(pixels - halves * half - spaces * space);
    if (error >= least_error) continue;
    least_error = error;
    best = std::u32string(halves, half_space) + std::u32string(spaces, U' ');
  }
  return encode(best);
}

/// Writes one line, and keeps it beside that as it will be drawn.
class ColumnWriter {
 public:
  ColumnWriter(const Panel& panel, const DrawnAs& drawn_as) : panel_(panel), drawn_as_(drawn_as) {}

  bool write(Line& line) {
    for (const Span& span : line.spans) {
      if (span.kind == Span::Kind::tab) {
        tab(span);
      } else if (span.kind == Span::Kind::literal) {
        literal(span);
      } else {
        call(span);
      }
    }
    go_to_wanted(line.spans.empty() ? Style() : line.spans.back().style);
    line.spans = std::move(written_.spans);
    return fits_;
  }

 private:
  void tab(const Span& span) {
    go_to_wanted(span.style);
    const int end = end_of(drawn_, panel_);
    fits_ = fits_ && end <= span.number;
    // Two columns must never run together, or 12 and 34 would read as 1234.
    wanted_ =
        end > 0 ? std::max(span.number, end + pitch_of(U' ', span.style, panel_)) : span.number;
  }

  void literal(const Span& span) {
    const std::u32string characters = decode(span.text);
    for (const char32_t character : characters) {
      if (character == digit_blank) {
        wanted_ = wanted_.value_or(end_of(drawn_, panel_)) + pitch_of(U'0', span.style, panel_);
        continue;
      }
      go_to_wanted(span.style);
      add(encode({&character, 1}), span.style);
    }
  }

  void call(const Span& span) {
    go_to_wanted(span.style);
    written_.append(span);
    const Markup sample = span.kind == Span::Kind::variable ? Markup() : sample_of({{{{span}}}});
    drawn_.append(span.kind == Span::Kind::variable ? drawn_as_(span) : plain_text(sample),
                  span.style);
  }

  /// A tab and the padding behind it are one run of blanks, so their errors do not add up.
  void go_to_wanted(const Style& style) {
    if (wanted_) add(blanks_for(*wanted_ - end_of(drawn_, panel_), style, panel_), style);
    wanted_.reset();
  }

  void add(const std::string& words, const Style& style) {
    written_.append(words, style);
    drawn_.append(words, style);
  }

  const Panel& panel_;
  const DrawnAs& drawn_as_;
  Line written_;
  Line drawn_;
  std::optional<int> wanted_;  // the column of the next character
  bool fits_ = true;
};

}  // namespace

bool set_columns(Line& line, const Panel& panel, const DrawnAs& drawn_as) {
  return ColumnWriter(panel, drawn_as).write(line);
}

bool has_tabs(const Markup& markup) { return std::ranges::any_of(markup.lines, &Line::has_tabs); }

Markup laid_out(Markup markup, const Panel& panel, const Calls& calls) {
  for (Line& line : markup.lines) {
    const Line typed = line;
    line.spans.clear();
    for (Span span : typed.spans) {
      if (span.kind != Span::Kind::variable) {
        line.append(span);
        continue;
      }
      const std::string whole = formatted(span.format, calls.value_of(span.text));
      span.format = calls.format_of(span, typed);
      const std::string own = formatted(span.format, calls.value_of(span.text));
      const std::size_t start = std::min(whole.rfind(own), whole.size());
      const std::string before = start < whole.size() ? whole.substr(0, start) : "";
      line.append(typed.has_tabs() ? with_digit_blanks(before) : before, span.style);
      line.append(span);
      line.append(whole.substr(std::min(start + own.size(), whole.size())), span.style);
    }
    if (typed.has_tabs())
      set_columns(line, panel,
                  [&](const Span& it) { return formatted(it.format, calls.value_of(it.text)); });
  }
  return markup;
}

}  // namespace signgate::text
