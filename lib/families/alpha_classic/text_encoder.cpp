#include "families/alpha_classic/codec.hpp"
#include "families/alpha_codes.hpp"

namespace signgate::alpha_classic {
namespace {

using text::Span;
using text::Width;

struct Speed {
  char code;
  std::chrono::seconds hold;
  std::chrono::seconds used_from;
};

const Speed& speed_for(std::chrono::seconds hold) {
  static constexpr std::array<Speed, 5> speeds{
      {{'\x15', 17s, 13s}, {'\x16', 9s, 7s}, {'\x17', 4s, 4s}, {'\x18', 2s, 2s}, {'\x19', 1s, 0s}}};
  return *std::find_if(speeds.begin(), speeds.end() - 1,
                       [&](const Speed& speed) { return hold >= speed.used_from; });
}

Bytes mode_field(const text::Markup& markup) {
  const bool scrolls = std::any_of(markup.lines.begin(), markup.lines.end(),
                                   [](const text::Line& line) { return line.scroll; });
  const auto effect = index_named(effects, markup.effect);
  const bool left = !markup.lines.empty() && markup.lines[0].align == text::Align::left;
  const ByteView mode = effect    ? effects.at(*effect).mode
                        : scrolls ? alpha_codes::rotate_mode
                                  : alpha_codes::hold_mode;
  return alpha_codes::mode_field(markup.lines.size() > 1 ? text::Position::fill : markup.position,
                                 mode) +
         Bytes{speed_for(markup.hold.value_or(3s)).code, '\x1E', left ? '1' : '0'};
}

Bytes width_code(Width width, bool on, WideCode wide) {
  const char state = on ? '1' : '0';
  switch (width) {
    case Width::wide:
      return wide == WideCode::attribute ? Bytes{'\x1D', '0', state} : alpha_codes::wide(on);
    case Width::double_wide: return alpha_codes::double_wide(on);
    case Width::double_high: return {'\x05', state};
    default: return "";
  }
}

Bytes style_change(const std::optional<text::Style>& from, const text::Style& to, WideCode wide) {
  const text::Style before = from.value_or(text::Style{});
  Bytes codes;
  if (!from || before.font != to.font) codes += alpha_codes::font(to.font);
  if (!from || before.color != to.color) codes += alpha_codes::color(to.color);
  if (before.width != to.width)
    codes += width_code(before.width, false, wide) + width_code(to.width, true, wide);
  if (before.flash != to.flash) codes += alpha_codes::flash(to.flash);
  return codes;
}

Bytes content_of(const Span& span, const text::Panel& panel, const Layout& layout) {
  switch (span.kind) {
    case Span::Kind::variable: return {'\x10', layout.string_for(span).value()};
    case Span::Kind::time: return {alpha_codes::call_time};
    case Span::Kind::date: return alpha_codes::call_date(span.number);
    case Span::Kind::bitmap:
      return span.number >= 1 && span.number <= std::ssize(layout.pictures)
                 ? Bytes{'\x14', layout.pictures[span.number - 1]}
                 : "";
    default: return encode_characters(panel.charset, span.text);
  }
}

}  // namespace

std::chrono::seconds hold_for(std::chrono::seconds wanted) { return speed_for(wanted).hold; }

Bytes encode_characters(const text::Charset& charset, std::string_view utf8) {
  Bytes bytes;
  for (const char32_t character : charset.fold(utf8))
    bytes += alpha_codes::character(charset.code_of(character).value_or('?'));
  return bytes;
}

Bytes encode_page(const text::Markup& markup, const text::Panel& panel, const Layout& layout,
                  WideCode wide) {
  Bytes page = mode_field(markup);
  std::optional<text::Style> style;
  for (const text::Line& line : markup.lines) {
    if (&line != &markup.lines.front()) page += '\r';
    for (const Span& span : line.spans) {
      page += style_change(std::exchange(style, span.style), span.style, wide);
      page += content_of(span, panel, layout);
    }
  }
  // Flashing and width must not carry on into the next page.
  return style ? page + style_change(style, {.color = style->color, .font = style->font}, wide)
               : page;
}

Bytes encode_picture(const text::Picture& picture) {
  return fmt::format("{:02X}{:02X}{}\r", picture.height, picture.width,
                     join(text::rows_of(picture), "\r"));
}

}  // namespace signgate::alpha_classic
