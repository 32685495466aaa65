#include "families/alpha_classic/model.hpp"
#include "families/alpha_classic/simulator.hpp"
#include "text/unicode.hpp"

namespace signgate::alpha_classic {
namespace {

class TextDecoder {
 public:
  TextDecoder(ByteView data, const text::Charset& charset, bool knows_wide_code)
      : rest_(data), charset_(charset), knows_wide_code_(knows_wide_code) {}

  Result<std::vector<text::Markup>> decode() {
    if (!rest_.empty() && rest_[0] != '\x1B') pages_.push_back({{text::Line{}}});
    while (!rest_.empty()) {
      const ByteView from = rest_;
      if (!take_code()) return bad_payload("an unknown code at {}", quote(from.substr(0, 4)));
    }
    return pages_;
  }

 private:
  char take() {
    const char byte = rest_.empty() ? '\0' : rest_[0];
    rest_.remove_prefix(rest_.empty() ? 0 : 1);
    return byte;
  }

  /// Takes a byte, and gives its place among the allowed ones to `use`.
  template <class Use>
  bool one_of(ByteView allowed, Use use) {
    const std::size_t index = allowed.find(take());
    if (index != ByteView::npos) use(static_cast<int>(index));
    return index != ByteView::npos;
  }

  text::Line& line() { return pages_.back().lines.back(); }

  bool take_mode_field() {
    using enum text::Position;
    text::Markup& page = pages_.emplace_back(text::Markup{{text::Line{}}});
    if (!one_of(" \"&0", [&](int index) {
          page.position = std::array{middle, top, bottom, fill}.at(index);
        }))
      return false;
    Bytes mode(1, take());
    if (mode == "n") mode += take();
    line().scroll = mode == "a";
    for (const Effect& effect : effects) {
      if (effect.mode == mode) page.effect = effect.name;
    }
    return mode == "a" || mode == "b" || !page.effect.empty();
  }

  bool take_character(int code) {
    if (code < ' ' || code > 0xC1 || code == '~' || code == 0x7F) return false;
    line().append(text::encode(std::u32string(1, charset_.character_at(code))), style_);
    return true;
  }

  bool take_width(text::Width width) {
    return one_of("01", [&](int on) { style_.width = on == 1 ? width : text::Width::standard; });
  }

  bool take_code() {
    using enum text::Font;
    using Kind = text::Span::Kind;
    switch (const int code = static_cast<unsigned char>(take())) {
      case 0x05: return take_width(text::Width::double_high);
      case 0x07: return one_of("01", [&](int on) { style_.flash = on == 1; });
      case 0x08: return rest_ >= " " && take_character(static_cast<unsigned char>(take()) + 0x60);
      case 0x0B:
        return one_of("012345678", [&](int format) {
          line().append({Kind::date, style_, "", format});
        });
      case 0x0D:
        pages_.back().lines.push_back({.align = line().align, .scroll = line().scroll});
        return true;
      case 0x11:
      case 0x12:
        if (knows_wide_code_)
          style_.width = code == 0x12 ? text::Width::wide : text::Width::standard;
        return true;
      case 0x13: line().append({Kind::time, style_}); return true;
      case 0x14: line().append({Kind::bitmap, style_, "", take()}); return true;
      case 0x15:
      case 0x16:
      case 0x17:
      case 0x18:
      case 0x19: pages_.back().hold = std::array{17s, 9s, 4s, 2s, 1s}.at(code - 0x15); return true;
      case 0x1A:
        return one_of("135689", [&](int index) {
          style_.font = std::array{small, normal, fancy, tall, large_fancy, large}.at(index);
        });
      case 0x1B: return take_mode_field();
      case 0x1C:
        return one_of("123", [&](int index) { style_.color = static_cast<text::Color>(index); });
      case 0x1D: {
        const char attribute = take();
        return (attribute == '0' || attribute == '1') &&
               take_width(attribute == '0' ? text::Width::wide : text::Width::double_wide);
      }
      case 0x1E:
        return one_of("01", [&](int fixed) {
          line().align = fixed == 1 ? text::Align::left : text::Align::center;
        });
      default: return take_character(code);
    }
  }

  ByteView rest_;
  const text::Charset& charset_;
  bool knows_wide_code_;
  text::Style style_;
  std::vector<text::Markup> pages_;
};

}  // namespace

Result<std::vector<text::Markup>> decode_text(ByteView data, const text::Charset& charset,
                                              bool knows_wide_code) {
  return TextDecoder(data, charset, knows_wide_code).decode();
}

}  // namespace signgate::alpha_classic
