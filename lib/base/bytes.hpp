#pragma once

#include <charconv>
#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>

namespace signgate {

/// What travels on a wire. Most of our protocols are ASCII, so a string serves best.
using Bytes = std::string;
using ByteView = std::string_view;

inline int byte_at(ByteView bytes, std::size_t index) {
  return static_cast<unsigned char>(bytes[index]);
}

/// The low eight bits of each value.
Bytes bytes_of(std::initializer_list<int> values);

int sum_of(ByteView bytes);

/// Upper-case, two digits a byte.
std::string to_hex(ByteView bytes, std::string_view separator = "");
std::optional<Bytes> from_hex(std::string_view digits);

/// Nothing unless all of the text is one number that fits.
template <class Integer>
std::optional<Integer> read_integer(std::string_view digits, int base = 10) {
  Integer value = 0;
  const char* end = digits.data() + digits.size();
  const auto [stop, error] = std::from_chars(digits.data(), end, value, base);
  return error == std::errc{} && stop == end ? std::optional(value) : std::nullopt;
}

/// A whole string of digits, and nothing else.
std::optional<int> read_digits(std::string_view digits, int base = 10);

/// Safe for a log or a terminal: all but printable ASCII becomes \r, \n or \xNN.
std::string escaped(ByteView bytes);

}  // namespace signgate
