#include "families/alpha_industrial/message_encoder.hpp"

#include "families/alpha_codes.hpp"
#include "text/columns.hpp"
#include "text/unicode.hpp"

namespace signgate::alpha_industrial {
namespace {

using text::Font;
using text::Position;
using text::Span;
using text::Width;

class BodyEncoder {
 public:
  BodyEncoder(const Model& model, const ValueForms& forms)
      : model_(model), forms_(forms), inview_(model.dialect == Dialect::inview) {}

  /// For a message that is laid out in fields.
  Bytes encode(const text::Markup& markup) {
    const auto hold =
        static_cast<int>(std::min(markup.hold.value_or(model_.hold), longest_hold).count());
    if (markup.lines.size() == 2) {
      field(markup.lines[0], Position::top, hold);
      field(markup.lines[1], Position::bottom, hold);
    } else {
      field(markup.lines.empty() ? text::Line{} : markup.lines[0], markup.position, hold);
    }
    return body_;
  }

 private:
  void field(const text::Line& line, Position position, int hold) {
    constexpr ByteView rotate_right_mode = "A";
    body_ += alpha_codes::mode_field(position, !line.scroll      ? alpha_codes::hold_mode
                                               : line.rightwards ? rotate_right_mode
                                                                 : alpha_codes::rotate_mode);
    body_ += static_cast<char>(hold == 0 ? 0x09 : inview_ ? 0x14 + hold : 0x1A - hold);
    body_ += {'\x1E', (inview_ ? "102" : "133")[static_cast<std::size_t>(line.align)]};
    // The manuals do not say which attributes outlive a mode field.
    const text::Style inherited = style_;
    bool first = true;
    for (const Span& span : line.spans) {
      const auto changes = [&](auto text::Style::*attribute) {
        return span.style.*attribute != style_.*attribute ||
               (first && inherited.*attribute != text::Style{}.*attribute);
      };
      if (changes(&text::Style::font)) font(span.style.font);
      if (first || changes(&text::Style::color)) color(span.style.color);
      if (changes(&text::Style::width)) width(span.style.width);
      if (changes(&text::Style::flash)) body_ += alpha_codes::flash(span.style.flash);
      style_ = span.style;
      first = false;
      content(span);
    }
    number_format_.clear();
  }

  void font(Font wanted) {
    const auto is_huge = [](Font font) { return font == Font::huge || font == Font::huge_fancy; };
    body_ += alpha_codes::font(wanted, inview_ ? alpha_codes::standard_fonts : "21569898");
    if (is_huge(wanted) || is_huge(style_.font)) body_ += {'\x05', is_huge(wanted) ? '1' : '0'};
  }

  void color(text::Color wanted) {
    body_ += alpha_codes::color(wanted, inview_ ? alpha_codes::standard_colors : "128");
  }

  void width(Width wanted) {
    const auto double_high = [](bool on) { return Bytes{'\x1D', '2', on ? '1' : '0'}; };
    if (style_.width == Width::double_high && wanted != Width::double_high)
      body_ += double_high(false);
    if (style_.width == Width::double_wide && wanted == Width::double_high)
      body_ += alpha_codes::double_wide(false);
    body_ += alpha_codes::wide(wanted == Width::wide);
    body_ += wanted == Width::double_high ? double_high(true)
                                          : alpha_codes::double_wide(wanted == Width::double_wide);
  }

  void content(const Span& span) {
    switch (span.kind) {
      case Span::Kind::literal: return literal(span.text);
      case Span::Kind::variable: return variable(span);
      case Span::Kind::tab: return literal(" ");
      case Span::Kind::time: body_ += alpha_codes::call_time; return;
      case Span::Kind::date: body_ += alpha_codes::call_date(span.number); return;
      case Span::Kind::bitmap: body_ += fmt::format("\x0E{:04X}", span.number); return;
    }
  }

  void literal(std::string_view utf8) {
    for (const char32_t character : text::decode(utf8))
      body_ += alpha_codes::character(model_.panel.charset.code_of(character).value_or('?'));
  }

  void variable(const Span& span) {
    const auto found = forms_.find(span.text);
    const ValueForm form =
        found != forms_.end() ? found->second : ValueForm{ValueForm::Kind::plain};
    if (form.kind == ValueForm::Kind::text) {
      body_ += fmt::format(
          "\x1D"
          "A3{:02X}\x10"
          "A{:02X}",
          form.length, form.first);
      number_format_.clear();
      return;
    }
    body_ += form.literal;
    call(form.first, span.format.is_five_digits() ? static_cast<int>(span.format.fill) : 0,
         form.kind == ValueForm::Kind::signed_);
    for (int digit = 1; digit < form.register_count(); ++digit) {
      literal(text::encode(model_.panel.charset.fold(form.mark_before(digit))));
      call(form.first + digit, 0, false);
    }
  }

  void call(int number, int padding, bool is_signed) {
    // The plain format is said once. Should it not last, the sign's default is taken to be the
    // same.
    const Bytes format = fmt::format(
        "\x1D"
        "A{}\x1D"
        "B{:d}",
        padding, is_signed);
    if (format != number_format_ || padding != 0 || is_signed) body_ += format;
    number_format_ = format;
    body_ += inview_ ? fmt::format("\x10{:02X}", number) : fmt::format("\x10{:02}", number);
  }

  const Model& model_;
  const ValueForms& forms_;
  bool inview_;
  Bytes body_;
  text::Style style_;
  Bytes number_format_;
};

}  // namespace

text::Markup with_literal_forms(const text::Panel& panel, const text::Markup& markup,
                                const ValueForms& forms) {
  text::Markup result = text::has_tabs(markup) ? text::fit_to(panel, markup) : markup;
  for (text::Line& line : result.lines) {
    for (Span& span : line.spans) {
      const auto form = span.kind == Span::Kind::variable ? forms.find(span.text) : forms.end();
      if (form == forms.end()) continue;
      span.style.color = form->second.color.value_or(span.style.color);
      if (form->second.kind != ValueForm::Kind::literal) continue;
      const std::string words = text::formatted(span.format, form->second.literal);
      span = {.style = span.style,
              .text = line.has_tabs() ? text::with_digit_blanks(words) : words};
    }
  }
  const auto has_format = [](const Span& span) { return span.format != text::Format(); };
  if (!text::has_tabs(result) && !text::any_span(result, has_format)) return result;
  const auto form_of = [&](const std::string& name) {
    return forms.contains(name) ? forms.at(name)
                                : ValueForm{.kind = ValueForm::Kind::plain, .shape = "0"};
  };
  return text::laid_out(std::move(result), panel,
                        {[&](const std::string& name) { return form_of(name).shape; },
                         [&](const Span& span, const text::Line& line) {
                           return form_of(span.text).format_for(span, line);
                         }});
}

Bytes encode_body(const Model& model, const text::Markup& markup, const ValueForms& forms) {
  const text::Markup fitted =
      text::fit_to(model.panel, with_literal_forms(model.panel, markup, forms));
  Bytes body = BodyEncoder(model, forms).encode(in_fields(model, fitted, true));
  if (fitted.lines.size() <= 2 ||
      std::cmp_less_equal(packet_overhead + body.size(), model.partition))
    return body;
  return BodyEncoder(model, forms).encode(in_fields(model, fitted, false));
}

}  // namespace signgate::alpha_industrial
