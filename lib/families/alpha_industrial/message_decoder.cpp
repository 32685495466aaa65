#include "families/alpha_industrial/simulator.hpp"
#include "text/unicode.hpp"

namespace signgate::alpha_industrial {
namespace {

class BodyDecoder {
 public:
  BodyDecoder(const Model& model, const device::Simulator& sign, ByteView body)
      : model_(model), sign_(sign), inview_(model.dialect == Dialect::inview), rest_(body) {}

  Result<text::Markup> decode() {
    if (!rest_.starts_with('\x1B')) return bad_payload("a message must start with a mode field");
    while (!rest_.empty()) {
      const ByteView here = rest_;
      if (!step(take()))
        return bad_payload("the manual has no code {} for this model", quote(here.substr(0, 4)));
    }
    if (markup_.lines.size() > 1) markup_.position = text::Position::automatic;
    return markup_;
  }

 private:
  char take() {
    if (rest_.empty()) return '\0';
    const char byte = rest_.front();
    rest_.remove_prefix(1);
    return byte;
  }

  /// -1 if they are not digits.
  int take_number(std::size_t digits, int base) {
    const ByteView field = rest_.substr(0, digits);
    rest_.remove_prefix(field.size());
    return field.size() == digits ? read_digits(field, base).value_or(-1) : -1;
  }

  /// Takes a byte, and sets `target` to the value that stands at its place among `codes`.
  template <class T>
  bool pick(T& target, ByteView codes, std::initializer_list<T> values) {
    const std::size_t index = codes.find(take());
    if (index != ByteView::npos) target = values.begin()[index];
    return index != ByteView::npos;
  }

  text::Line& line() { return markup_.lines.back(); }

  bool step(char code) {
    using enum text::Font;
    using text::Span;
    switch (code) {
      case '\x1B': return mode_field();
      case '\x1E':
        return pick(line().align, inview_ ? "102" : "13",
                    {text::Align::left, text::Align::center,
                     sign_.has("no_right_alignment") ? text::Align::left : text::Align::right});
      case '\x1C':
        return pick(style_.color, inview_ ? "123" : "128",
                    {text::Color::red, text::Color::green, text::Color::yellow});
      case '\x1A':
        if (style_.font >= huge && sign_.has("tall_fonts_stick")) return take() != 0;
        return pick(style_.font, inview_ ? "135689" : "125689",
                    {small, normal, fancy, tall, large_fancy, large});
      case '\x05':
        return inview_ && (style_.font == large || style_.font == large_fancy
                               ? pick(style_.font, "01",
                                      {style_.font, style_.font == large ? huge : huge_fancy})
                               : take() == '0');
      case '\x07': return pick(style_.flash, "01", {false, true});
      case '\x11': style_.width = text::Width::standard; return true;
      case '\x12': style_.width = text::Width::wide; return true;
      case '\x1D': return attribute();
      case '\x10': return call();
      case '\x13': return insert(Span::Kind::time, 0, 0);
      case '\x0B': return insert(Span::Kind::date, take_number(1, 10), 8);
      case '\x0E': return inview_ && insert(Span::Kind::bitmap, take_number(4, 16), 2047);
      case '\x08':
        if (sign_.has("no_extended_characters")) return take() != 0 && character('?', '?', '?');
        return character(take() + 0x60, 0x80, 0xC1);
      default: return character(code, 0x20, 0x7F);
    }
  }

  bool mode_field() {
    using enum text::Position;
    markup_.lines.emplace_back();
    if (!pick(markup_.position, " \"&0", {middle, top, bottom, fill})) return false;
    line().rightwards = rest_.starts_with('A') && !sign_.has("no_right_alignment");
    if (!pick(line().scroll, inview_ ? "baA" : "ba", {false, true, true})) return false;
    if (markup_.position == middle && model_.panel.height == 24)
      return false;  // "not used" on three-line signs
    const int code = static_cast<unsigned char>(take());
    markup_.hold = std::chrono::seconds(code == 0x09 ? 0 : inview_ ? code - 0x14 : 0x1A - code);
    return code == 0x09 || (code >= 0x15 && code <= 0x19);
  }

  bool attribute() {
    using enum text::Width;
    switch (take()) {
      case '1':
        return pick(style_.width, "01", {style_.width == wide ? wide : standard, double_wide});
      case '2': return pick(style_.width, "01", {standard, double_high});
      case 'B': return pick(signed_, "01", {false, true});
      case 'A':
        if (!inview_ || !rest_.starts_with('3'))
          return pick(
              format_, "012",
              {text::Format(), {text::Format::Fill::zeros, 5}, {text::Format::Fill::spaces, 5}});
        take();
        text_length_ = take_number(2, 16);
        return text_length_ >= 1 && text_length_ <= 128;
      default: return false;
    }
  }

  bool call() {
    const bool is_text = inview_ && rest_.starts_with('A') && take() == 'A';
    const int number = take_number(2, inview_ ? 16 : 10);
    line().append({.kind = text::Span::Kind::variable,
                   .style = style_,
                   .text = fmt::format("{}{}", is_text ? "A" : "", number),
                   .number = text_length_,
                   .format = is_text ? text::Format() : format_,
                   .may_be_negative = signed_});
    if (sign_.has("number_format_resets")) {
      format_ = {};
      signed_ = false;
    }
    return number >= 0 && number < variable_count && (!is_text || text_length_ > 0);
  }

  bool insert(text::Span::Kind kind, int number, int largest) {
    line().append({.kind = kind, .style = style_, .number = number});
    return number >= 0 && number <= largest;
  }

  bool character(int code, int first, int last) {
    if (code < first || code > last) return false;
    line().append(text::encode(std::u32string(1, model_.panel.charset.character_at(code))), style_);
    return true;
  }

  const Model& model_;
  const device::Simulator& sign_;
  bool inview_;
  ByteView rest_;
  text::Markup markup_;
  text::Style style_;
  text::Format format_;
  bool signed_ = false;
  int text_length_ = 0;
};

}  // namespace

Result<text::Markup> decode_body(const Model& model, const device::Simulator& sign, ByteView body) {
  return BodyDecoder(model, sign, body).decode();
}

}  // namespace signgate::alpha_industrial
