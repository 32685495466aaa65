#include <fmt/core.h>

#include "text/columns.hpp"
#include "text/panel.hpp"
#include "text/render.hpp"

namespace signgate::text {
namespace {

/// For each byte but the blanks, which joining and wrapping add and drop, the span that has it.
std::vector<const Span*> spans_by_letter(const Markup& markup) {
  std::vector<const Span*> spans;
  for (const Line& line : markup.lines) {
    for (const Span& span : line.spans) {
      const auto blanks = std::ranges::count(span.text, ' ');
      spans.insert(spans.end(), span.text.size() - blanks, &span);
    }
  }
  return spans;
}

class Comparer {
 public:
  Comparer(const Panel& panel, Words& losses) : panel_(panel), losses_(losses) {}

  void compare_lines(const Markup& asked, const Markup& drawn) {
    if (drawn.lines.size() < asked.lines.size()) {
      add_once(losses_, fmt::format("its {} lines are joined into {}", asked.lines.size(),
                                    drawn.lines.size()));
    } else if (drawn.lines.size() > asked.lines.size() && !asked.lines.empty()) {
      add_once(losses_, "it is wider than the sign, so it is wrapped");
    } else {
      for (std::size_t i = 0; i < asked.lines.size(); ++i)
        compare(asked.lines[i], drawn.lines[i], asked.lines.size() == 1);
    }
  }

  void compare_position(const Markup& asked, const Markup& drawn) {
    if (asked.position == Position::automatic) return;
    const std::string_view name = entry_for(position_names, asked.position);
    if (drawn.position == Position::automatic ||
        (drawn.lines.size() > 1 && asked.position != Position::fill)) {
      add_once(losses_, fmt::format("<{}> is left out", name));
    } else if (drawn.position != asked.position) {
      add_once(losses_, fmt::format("<{}> is shown as <{}>", name,
                                    entry_for(position_names, drawn.position)));
    }
  }

  /// A text without font tags may be drawn at any size.
  void compare_styles(const Markup& asked, const Markup& drawn, bool has_fonts) {
    const auto before = spans_by_letter(asked);
    const auto after = spans_by_letter(drawn);
    if (before.size() != after.size()) return;
    const auto size_of = [](const Span& span) {
      return std::min(height_of(span.style), height_of(Font::huge));
    };
    for (std::size_t i = 0; i < before.size(); ++i) {
      if (before[i]->style.flash && !after[i]->style.flash)
        add_once(losses_, drawn.lines[0].scroll ? "<flash> is left out, as the text scrolls"
                                                : "<flash> is left out");
      if (has_fonts && size_of(*before[i]) != size_of(*after[i]))
        add_once(losses_, fmt::format("{} is drawn {} pixels high", quote(before[i]->text),
                                      height_of(after[i]->style)));
    }
  }

 private:
  void compare(const Line& asked, const Line& drawn, bool is_alone) {
    const std::string line = quote(plain_text(asked));
    if (asked.scroll && !drawn.scroll) add_once(losses_, line + " does not scroll");
    if (!asked.scroll && drawn.scroll)
      add_once(losses_, line + (is_alone ? " is too wide to stand, so it scrolls"
                                         : " scrolls, though it has no <scroll>"));
    if (asked.align != drawn.align && !drawn.scroll && panel_.aligns)
      add_once(losses_, line + " is aligned like the line above");
  }

  const Panel& panel_;
  Words& losses_;
};

}  // namespace

Markup sample_of(const Markup& markup) {
  return with_values(with_clock(markup, local_time(WallTime{})),
                     [](const std::string&) { return "0"; });
}

Words losses_in(const Markup& written, const Panel& panel, const Draw& draw) {
  Words losses;
  fit_to(panel, written, &losses);
  const Markup sample = sample_of(written);
  for (Line line : sample.lines) {
    if (line.has_tabs() && !set_columns(line, panel))
      add_once(losses, "a column runs past its <tab>");
  }
  const Markup asked = fit_to(panel, sample);
  const Markup drawn = draw(sample);
  Comparer comparer(panel, losses);
  comparer.compare_lines(asked, drawn);
  comparer.compare_position(asked, drawn);
  comparer.compare_styles(asked, drawn, any_span(written, [](const Span& span) {
                            return span.style.font != Font::normal;
                          }));
  for (std::string& overflow : overflows_in(drawn, panel)) losses.push_back(std::move(overflow));
  return losses;
}

}  // namespace signgate::text
