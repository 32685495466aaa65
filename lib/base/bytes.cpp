#include "base/bytes.hpp"

#include <fmt/format.h>

#include <vector>

namespace signgate {

Bytes bytes_of(std::initializer_list<int> values) {
  Bytes bytes;
  for (const int value : values) bytes += static_cast<char>(value);
  return bytes;
}

int sum_of(ByteView bytes) {
  int sum = 0;
  for (const unsigned char byte : bytes) sum += byte;
  return sum;
}

std::string to_hex(ByteView bytes, std::string_view separator) {
  const std::vector<unsigned char> values(bytes.begin(), bytes.end());
  return fmt::format("{:02X}", fmt::join(values, separator));
}

std::optional<Bytes> from_hex(std::string_view digits) {
  if (digits.size() % 2 != 0) return std::nullopt;
  Bytes bytes;
  for (std::size_t at = 0; at < digits.size(); at += 2) {
    const auto byte = read_digits(digits.substr(at, 2), 16);
    if (!byte) return std::nullopt;
    bytes += static_cast<char>(*byte);
  }
  return bytes;
}

std::optional<int> read_digits(std::string_view digits, int base) {
  return digits.starts_with('-') ? std::nullopt : read_integer<int>(digits, base);
}

std::string escaped(ByteView bytes) {
  std::string text;
  for (const unsigned char byte : bytes) {
    if (byte == '\r') {
      text += "\\r";
    } else if (byte == '\n') {
      text += "\\n";
    } else if (byte < 0x20 || byte > 0x7E) {
      text += fmt::format("\\x{:02X}", byte);
    } else {
      text += static_cast<char>(byte);
    }
  }
  return text;
}

}  // namespace signgate
