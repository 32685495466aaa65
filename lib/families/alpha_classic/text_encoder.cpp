#include "families/alpha_classic/text_encoder.hpp"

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
  constexpr ByteView positions = " \" &0";  // in the order of text::Position
  const bool scrolls = std::any_of(markup.lines.begin(), markup.lines.end(),
                                   [](const text::Line& line) { return line.scroll; });
  const auto effect = index_named(effects, markup.effect);
  const bool left = !markup.lines.empty() && markup.lines[0].align == text::Align::left;
  return fmt::format(
      "\x1B{}{}{}\x1E{}",
      markup.lines.size() > 1 ? '0' : positions[static_cast<std::size_t>(markup.position)],
      effect    ? effects.at(*effect).mode
      : scrolls ? "a"
                : "b",
      speed_for(markup.hold.value_or(3s)).code, left ? '1' : '0');
}

Bytes width_code(Width width, bool on, WideCode wide) {
  const char state = on ? '1' : '0';
  switch (width) {
    case Width::wide:
      return wide == WideCode::attribute ? Bytes{'\x1D', '0', state} : on ? "\x12" : "\x11";
    case Width::double_wide: return {'\x1D', '1', state};
    case Width::double_high: return {'\x05', state};
    default: return "";
  }
}

Bytes style_change(const std::optional<text::Style>& from, const text::Style& to, WideCode wide) {
  constexpr ByteView fonts = "31569898";  // in the order of text::Font
  const text::Style before = from.value_or(text::Style{});
  Bytes codes;
  if (!from || before.font != to.font) codes += {'\x1A', fonts[static_cast<std::size_t>(to.font)]};
  if (!from || before.color != to.color)
    codes += {'\x1C', static_cast<char>('1' + static_cast<int>(to.color))};
  if (before.width != to.width)
    codes += width_code(before.width, false, wide) + width_code(to.width, true, wide);
  if (before.flash != to.flash) codes += {'\x07', to.flash ? '1' : '0'};
  return codes;
}

Bytes content_of(const Span& span, const text::Panel& panel, const Layout& layout) {
  switch (span.kind) {
    case Span::Kind::variable: return {'\x10', layout.string_for(span).value()};
    case Span::Kind::time: return "\x13";
    case Span::Kind::date: return {'\x0B', static_cast<char>('0' + span.number)};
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
  for (const char32_t character : charset.fold(utf8)) {
    const int code = charset.code_of(character).value_or('?');
    bytes += code < 0x80 ? bytes_of({code}) : bytes_of({0x08, code - 0x60});
  }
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
