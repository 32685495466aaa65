// A register is drawn without padding, so the blanks around it stand in the message. That is loaded
// again only when the value's width changes.
#include "families/alpha_industrial/values.hpp"

namespace signgate::alpha_industrial {

namespace {

/// Whether blanks or zeros around what the call draws give what the span asks for.
bool can_be_padded(const text::Format& drawn, const text::Format& wanted,
                   const std::string& display) {
  if (drawn == wanted) return true;
  const std::string own = text::formatted(drawn, display);
  const std::string whole = text::formatted(wanted, display);
  const bool has_same_marks = drawn.has_thousands == wanted.has_thousands ||
                              text::formatted({.has_thousands = true}, display) == display;
  return drawn.width == 0 && has_same_marks && (whole.starts_with(own) || whole.ends_with(own));
}

}  // namespace

void Values::adapt_to(const text::Markup& markup, ValueForms& forms) const {
  for (const text::Line& line : markup.lines) {
    for (auto span = line.spans.begin(); span != line.spans.end(); ++span) {
      ValueForm* form =
          span->kind == text::Span::Kind::variable ? find_in(forms, span->text) : nullptr;
      if (form == nullptr || form->kind == ValueForm::Kind::literal ||
          !index_of_.contains(span->text))
        continue;
      const text::Format drawn = form->format_for(*span, line);
      const bool is_before_tab = std::any_of(span, line.spans.end(), [](const text::Span& it) {
        return it.kind == text::Span::Kind::tab;
      });
      if (drawn == span->format && !is_before_tab) continue;
      const std::string& display = context_.lineup.display(index_of_.at(span->text));
      if (can_be_padded(drawn, span->format, display)) {
        form->shape = text::shape_of(display);
      } else {
        *form = {.literal = display, .color = form->color};
      }
    }
  }
}

}  // namespace signgate::alpha_industrial
