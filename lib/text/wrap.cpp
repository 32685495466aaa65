#include "text/columns.hpp"
#include "text/panel.hpp"
#include "text/render.hpp"

namespace signgate::text {
namespace {

std::vector<Line> words_in(const Line& line) {
  std::vector<Line> words(1);
  for (const Span& span : line.spans) {
    if (span.kind != Span::Kind::literal) {
      words.back().append(span);
      continue;
    }
    const Words parts = split(span.text, ' ');
    for (const std::string& part : parts) {
      if (&part != &parts.front()) words.emplace_back();
      words.back().append(part, span.style);
    }
  }
  return words;
}

void drop_blanks_at_end(Line& line) {
  while (!line.spans.empty() && line.spans.back().kind == Span::Kind::literal) {
    std::string& words = line.spans.back().text;
    words.erase(words.find_last_not_of(' ') + 1);
    if (!words.empty()) return;
    line.spans.pop_back();
  }
}

Markup wrapped_by(const std::function<bool(const Line&)>& fits, const Markup& markup,
                  const Panel& panel) {
  const Line& whole = markup.lines.at(0);
  if (whole.scroll || fits(whole)) return markup;
  Markup result = markup;
  result.lines = {{.align = whole.align}};
  for (const Line& word : words_in(whole)) {
    Line longer = result.lines.back();
    if (!longer.spans.empty()) longer.append(" ", Style(longer.spans.back().style));
    for (const Span& span : word.spans) longer.append(span);
    if (result.lines.back().spans.empty() || fits(longer)) {
      result.lines.back() = std::move(longer);
    } else {
      result.lines.push_back({word.spans, whole.align});
    }
  }
  for (Line& line : result.lines) drop_blanks_at_end(line);
  std::erase_if(result.lines, [](const Line& line) { return line.spans.empty(); });
  return fit_to(panel, result);
}

}  // namespace

Markup wrapped(const Markup& markup, const Panel& panel) {
  return wrapped_by([&](const Line& line) { return width_of(line, panel) <= panel.width; }, markup,
                    panel);
}

Markup flowed(const Markup& markup, const Panel& panel,
              const std::function<std::string(const std::string&)>& sample_of) {
  const auto fits = [&](const Line& line) {
    Markup sample = with_clock(with_values({{line}}, sample_of), {.year = 2000, .month = 1});
    if (line.has_tabs()) set_columns(sample.lines[0], panel);
    return width_of(sample.lines[0], panel) <= panel.width;
  };
  Markup fitted = fit_to(panel, markup);
  if (fitted.lines.size() == 1 && !has_tabs(markup)) {
    Markup broken = wrapped_by(fits, fitted, panel);
    if (!broken.lines.empty() && std::ranges::all_of(broken.lines, fits)) return broken;
  }
  for (Line& line : fitted.lines) line.scroll = line.scroll || !fits(line);
  return fitted;
}

}  // namespace signgate::text
