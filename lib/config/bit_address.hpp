#pragma once

#include <optional>
#include <string>

namespace signgate::config {

/// A bit as a Siemens PLC names it: "0.3", "%M10.3" or "DB 202 DBX 1.0".
struct BitAddress {
  /// A bare number is bit 0 of that byte, as a spreadsheet makes 1 of 1.0.
  static std::optional<BitAddress> read(std::string_view typed);
  /// Whether it cannot be a plain bit's number, as 3.0 can.
  static bool is_evident(std::string_view typed);

  /// By its place in a list of truths.
  static BitAddress at(int place) { return {.byte = place / 8, .bit = place % 8}; }

  int place() const { return 8 * byte + bit; }
  std::string text() const;
  /// Its number in a list of words, whose first byte is the high one.
  int in_words_of(int word_bits) const;

  std::string area;  // "DB202" or "M"; may be empty
  int byte = 0;
  int bit = 0;
};

}  // namespace signgate::config
