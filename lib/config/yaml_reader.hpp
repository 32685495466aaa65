#pragma once

#include "base/bytes.hpp"
#include "config/node.hpp"

namespace signgate::config {

/// Bounds what a plant file comes to with its aliases and maps written out, in items. A key or a
/// value is one; a text is one more for each line, tag and variable in it, and for each 64 bytes.
class SizeLimit {
 public:
  static constexpr std::size_t most_items = 500'000;

  explicit SizeLimit(Diagnostics& diagnostics) : diagnostics_(diagnostics) {}

  static std::size_t items_in(std::string_view scalar) {
    const auto starts_a_part = [](char letter) {
      return letter == '\n' || letter == '\\' || letter == '<' || letter == '{';
    };
    return 1 + scalar.size() / 64 + std::ranges::count_if(scalar, starts_a_part);
  }

  /// False once the limit is passed, which is reported where it happens.
  bool add(std::size_t items, const Position& at) {
    if (is_exceeded()) return false;
    items_ += items;
    if (is_exceeded()) {
      diagnostics_.error(
          at,
          "with its aliases and maps written out the plant is too large: it takes at "
          "most {} keys, values and lines of text; split it between gateways",
          most_items);
    }
    return !is_exceeded();
  }

  /// Judges YAML by its punctuation alone: the parser reads far ahead, and keeps all that it reads.
  bool may_hold(std::string_view yaml, const Position& at) {
    std::size_t marks = 0;
    char previous = '\n';  // without blanks
    bool in_comment = false;
    for (const char letter : yaml) {
      if (letter == ' ') continue;
      in_comment = letter != '\n' && (in_comment || (letter == '#' && previous == '\n'));
      if (in_comment) continue;
      const bool ends_line = letter == '\n' && previous != '\n' && previous != ',';
      if (ends_line || letter == ',' || letter == ':' || letter == '[' || letter == '{') ++marks;
      previous = letter;
    }
    return marks <= most_items || add(marks, at);
  }

  bool is_exceeded() const { return items_ > most_items; }
  /// For a second reading of what has been counted.
  void start_over() { items_ = 0; }

 private:
  Diagnostics& diagnostics_;
  std::size_t items_ = 0;
};

inline constexpr std::size_t max_file_size = 16 << 20;

/// One YAML document in any usual encoding, with aliases and merge keys resolved. Null if it
/// cannot be read.
NodePtr read_yaml(ByteView content, const std::string& file_name, SizeLimit& size,
                  Diagnostics& diagnostics);

}  // namespace signgate::config
