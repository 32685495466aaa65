
#include "families/alpha_industrial/message_encoder.hpp"
#include "text/panel.hpp"
#include "text/render.hpp"

namespace signgate::alpha_industrial {
namespace {

using text::Position;

/// Enough to reach the edge, even if the sign's letters are narrower than we draw them.
void fill_with_blanks(const Model& model, text::Line& line) {
  constexpr int narrowest_blank = 3;
  const int left = model.panel.width - text::width_of(line, model.panel) * 3 / 4;
  line.append(std::string(std::max(left, 0) / narrowest_blank, ' '),
              line.spans.empty() ? text::Style{} : text::Style(line.spans.back().style));
}

bool has_room_for_breaks(const Model& model, const text::Markup& markup) {
  Model roomy = model;
  roomy.partition = memory_bytes;
  return std::cmp_less_equal(packet_overhead + encode_body(roomy, markup).size(), model.partition);
}

}  // namespace

text::Markup in_fields(const Model& model, text::Markup fitted, bool breaks) {
  if (fitted.lines.size() > 2) {
    for (std::size_t i = 1; breaks && i + 1 < fitted.lines.size(); ++i)
      fill_with_blanks(model, fitted.lines[i]);
    text::join_lines_from(fitted, breaks ? 1 : 0);
    fitted.position = Position::fill;
  }
  // A three-line sign has no middle.
  if (fitted.position == Position::automatic || fitted.position == Position::middle) {
    const bool has_middle =
        fitted.position == Position::middle ? model.panel.rows() != 3 : model.panel.rows() <= 2;
    fitted.position = has_middle ? Position::middle : Position::fill;
  }
  return fitted;
}

text::Markup arranged(const Model& model, const text::Markup& markup) {
  text::Markup fitted = text::fit_to(model.panel, markup);
  if (fitted.lines.size() == 2 || fitted.lines.empty()) return fitted;
  if (fitted.lines.size() > 2 && has_room_for_breaks(model, fitted)) {
    for (text::Line& line : std::span(fitted.lines).subspan(2)) line.align = fitted.lines[1].align;
    return fitted;
  }
  fitted = in_fields(model, fitted, false);
  return fitted.position == Position::fill ? text::wrapped(fitted, model.panel) : fitted;
}

Words losses_on(const Model& model, const text::Markup& markup) {
  Words losses = text::losses_in(markup, model.panel,
                                 [&](const text::Markup& it) { return arranged(model, it); });
  const text::Markup fitted = text::fit_to(model.panel, markup);
  if (fitted.lines.size() > 2 && !has_room_for_breaks(model, fitted)) {
    losses.emplace_back(
        "its lines are joined and wrapped, as a third line needs a larger 'partition'");
  } else if (fitted.lines.size() > 2 &&
             std::any_of(fitted.lines.begin() + 1, fitted.lines.end(), [&](const text::Line& line) {
               return line.scroll || line.align != fitted.lines[1].align;
             })) {
    losses.emplace_back("all lines below the first are aligned alike, and scroll as one");
  }
  if (fitted.hold > longest_hold)
    losses.push_back(fmt::format("<hold {}> is cut to 5 seconds", fitted.hold->count()));
  if (!model.has_compact_flash && text::any_span(fitted, [](const text::Span& span) {
        return span.kind == text::Span::Kind::bitmap;
      }))
    losses.emplace_back("<bitmap> may show nothing: the manual gives bitmaps to the P9x only");
  return losses;
}

}  // namespace signgate::alpha_industrial
