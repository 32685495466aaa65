#include "text/wrap.hpp"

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
    if (!words.erase(words.find_last_not_of(' ') + 1).empty()) return;
    line.spans.pop_back();
  }
}

}  // namespace

Markup wrapped(const Markup& markup, const Panel& panel) {
  const Line& whole = markup.lines.at(0);
  if (whole.scroll || width_of(whole, panel) <= panel.width) return markup;
  Markup result = markup;
  result.lines = {{.align = whole.align}};
  for (const Line& word : words_in(whole)) {
    Line longer = result.lines.back();
    if (!longer.spans.empty()) longer.append(" ", Style(longer.spans.back().style));
    for (const Span& span : word.spans) longer.append(span);
    if (result.lines.back().spans.empty() || width_of(longer, panel) <= panel.width) {
      result.lines.back() = std::move(longer);
    } else {
      result.lines.push_back({word.spans, whole.align});
    }
  }
  for (Line& line : result.lines) drop_blanks_at_end(line);
  std::erase_if(result.lines, [](const Line& line) { return line.spans.empty(); });
  return fit_to(panel, result);
}

}  // namespace signgate::text
