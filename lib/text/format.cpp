// A value in its variable's format.
#include <algorithm>

#include "base/scalar.hpp"
#include "text/markup.hpp"
#include "text/unicode.hpp"

namespace signgate::text {

namespace {

using Fill = Format::Fill;

std::string with_thousands(std::string_view number) {
  std::string grouped(number);
  const std::size_t first = grouped.starts_with('-') ? 1 : 0;
  const std::size_t point = std::min(grouped.find('.'), grouped.size());
  if (grouped.find_first_not_of("0123456789", first) < point) return grouped;
  for (std::size_t at = point; at > first + 3; at -= 3) grouped.insert(at - 3, ",");
  return grouped;
}

}  // namespace

std::string formatted(const Format& format, std::string_view value) {
  if (format == Format()) return std::string(value);
  const bool is_number = read_number(value).has_value();
  if (format.is_five_digits() && !is_number) return std::string(value);
  std::string text = is_number && format.has_thousands ? with_thousands(value) : std::string(value);
  const auto lacking = [&](std::size_t length) {
    return format.width - std::min<std::size_t>(format.width, length);
  };
  if (format.fill == Fill::left) return text.append(lacking(decode(text).size()), ' ');
  if (format.fill == Fill::right || !is_number)
    return text.insert(0, lacking(decode(text).size()), ' ');

  const std::size_t sign = text.starts_with('-') ? 1 : 0;
  const std::size_t whole = std::min(text.find('.'), text.size());
  if (format.is_five_digits())
    return text.insert(sign, lacking(whole - sign), format.fill == Fill::zeros ? '0' : ' ');
  return format.fill == Fill::zeros ? text.insert(sign, lacking(whole), '0')
                                    : text.insert(0, lacking(whole), ' ');
}

std::string with_digit_blanks(std::string_view padded) {
  const std::size_t blanks = std::min(padded.find_first_not_of(' '), padded.size());
  return encode(std::u32string(blanks, digit_blank)).append(padded.substr(blanks));
}

std::string shape_of(std::string value) {
  std::ranges::replace_if(
      value, [](char letter) { return letter >= '1' && letter <= '9'; }, '0');
  return value;
}

}  // namespace signgate::text
