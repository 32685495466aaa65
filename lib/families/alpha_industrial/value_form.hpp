#pragma once

#include <map>
#include <string>

#include "base/json.hpp"
#include "config/variable.hpp"

namespace signgate::alpha_industrial {

/// How a message in the sign calls one variable. While the form stays, a new value needs no
/// download.
struct ValueForm {
  enum class Kind {
    literal,  // the value is part of the message
    plain,    // one register, 0 and up
    signed_,  // one register, with a minus when negative
    text,     // an InView text variable
    digits,   // a register for the leading digits, then one for each further digit
    clock,    // the same, with a colon before each pair of the later digits
  };

  Kind kind = Kind::literal;
  int first = 0;        // the register or text variable
  int length = 0;       // text: its declared length. digits: the single digits before the point
  int decimals = 0;     // digits: the single digits after it
  std::string literal;  // literal: the value. digits: "-" or nothing
  std::optional<text::Color> color;  // in place of the message's own
  text::Format format;  // that is in the text variable, or the marks between the digits
  /// The value with 0 for each digit, if the message has blanks that depend on it.
  std::string shape;

  bool has_digits() const { return kind == Kind::digits || kind == Kind::clock; }
  int register_count() const {
    return kind == Kind::literal ? 0 : has_digits() ? 1 + length + decimals : 1;
  }
  /// The point or colon that is drawn before one of its registers, if any.
  std::string_view mark_before(int reg) const {
    const int later = reg - length - 1;
    if (kind == Kind::clock) return later >= 0 && later % 2 == 0 ? ":" : "";
    if (format.has_thousands && reg > 0 && later < 0 && later % 3 == 0) return ",";
    return kind == Kind::digits && later == 0 ? "." : "";
  }
  /// Without what only the message has of it.
  ValueForm of_registers() const {
    return {kind, first, length, decimals, literal, std::nullopt, format};
  }
  /// The part of that span's format which its call draws by itself.
  text::Format format_for(const text::Span& span, const text::Line& line) const {
    const bool is_one_register = kind == Kind::plain || kind == Kind::signed_;
    return is_one_register && span.format.is_five_digits() && !line.has_tabs() ? span.format
                                                                               : format;
  }

  bool operator==(const ValueForm&) const = default;
};

/// Without its registers' place.
inline ValueForm clock_form(config::TimeFormat format) {
  const std::string_view pattern = entry_for(config::time_format_names, format);
  return {.kind = ValueForm::Kind::clock,
          .length = static_cast<int>(pattern.find(':')) - 1,
          .decimals = 2 * static_cast<int>(std::ranges::count(pattern, ':'))};
}

inline void to_json(Json& json, const ValueForm& form) {
  json = {{"kind", form.kind},
          {"first", form.first},
          {"length", form.length},
          {"decimals", form.decimals},
          {"literal", form.literal}};
  if (form.color) json["color"] = *form.color;
  if (!form.shape.empty()) json["shape"] = form.shape;
  if (form.format != text::Format())
    json["format"] = {form.format.fill, form.format.width, form.format.has_thousands};
}

inline void from_json(const Json& json, ValueForm& form) {
  form = {json.at("kind"), json.at("first"), json.at("length"), json.at("decimals"),
          json.at("literal")};
  if (json.contains("color")) form.color = json["color"].get<text::Color>();
  form.shape = json.value("shape", "");
  if (json.contains("format"))
    form.format = {json["format"].at(0), json["format"].at(1), json["format"].at(2)};
}

/// By variable name.
using ValueForms = std::map<std::string, ValueForm>;

}  // namespace signgate::alpha_industrial
