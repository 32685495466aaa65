#include "config/size_limit.hpp"

namespace signgate::config {

std::size_t SizeLimit::items_in(std::string_view scalar) {
  const auto starts_a_part = [](char letter) {
    return letter == '\n' || letter == '\\' || letter == '<' || letter == '{';
  };
  return 1 + scalar.size() / 64 + std::ranges::count_if(scalar, starts_a_part);
}

bool SizeLimit::add(std::size_t items, const Position& at) {
  if (is_exceeded()) return false;
  items_ += items;
  if (is_exceeded()) {
    diagnostics_.error(at,
                       "with its aliases and maps written out the plant is too large: it takes at "
                       "most {} keys, values and lines of text; split it between gateways",
                       most_items);
  }
  return !is_exceeded();
}

bool SizeLimit::may_hold(std::string_view yaml, const Position& at) {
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

}  // namespace signgate::config
