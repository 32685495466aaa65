#include "text/search.hpp"

#include <span>

#include "text/unicode.hpp"

namespace signgate::text {
namespace {

bool is_digit(char letter) { return letter >= '0' && letter <= '9'; }

char lower_ascii(char letter) {
  return letter >= 'A' && letter <= 'Z' ? static_cast<char>(letter - 'A' + 'a') : letter;
}

void append_folded(std::string& folded, std::string_view text) {
  if (!is_ascii(text)) {
    folded += case_folded(text);
    return;
  }
  const std::size_t start = folded.size();
  folded += text;
  for (char& letter : std::span(folded).subspan(start)) letter = lower_ascii(letter);
}

bool has_word(std::string_view text, std::string_view word) {
  for (std::size_t at = text.find(word); at != text.npos; at = text.find(word, at + 1)) {
    const std::size_t end = at + word.size();
    const bool number_began = is_digit(word.front()) && at > 0 && is_digit(text[at - 1]);
    const bool number_goes_on = is_digit(word.back()) && end < text.size() && is_digit(text[end]);
    if (!number_began && !number_goes_on) return true;
  }
  return false;
}

/// Takes it off the front, and returns it without its leading zeros.
std::string_view take_number(std::string_view& text) {
  const std::size_t length = std::ranges::find_if_not(text, is_digit) - text.begin();
  const std::string_view digits = text.substr(0, length);
  text.remove_prefix(length);
  return digits.substr(std::min(digits.find_first_not_of('0'), length));
}

}  // namespace

Search::Search(std::string_view typed) {
  std::string folded = case_folded(typed);
  std::ranges::replace(folded, '\t', ' ');
  words_ = split(folded, ' ');
  std::erase(words_, "");
}

bool Search::is_found_in(std::initializer_list<std::string_view> texts) const {
  if (words_.empty()) return true;
  folded_.clear();
  for (const std::string_view text : texts) {
    append_folded(folded_, text);
    folded_ += ' ';
  }
  return std::ranges::all_of(words_, [&](const std::string& it) { return has_word(folded_, it); });
}

int compare_naturally(std::string_view first, std::string_view second) {
  // Names often start alike, and that part needs no closer look.
  std::size_t alike = std::ranges::mismatch(first, second).in1 - first.begin();
  while (alike > 0 && is_digit(first[alike - 1])) --alike;
  first.remove_prefix(alike);
  second.remove_prefix(alike);
  while (!first.empty() && !second.empty()) {
    if (is_digit(first.front()) && is_digit(second.front())) {
      const std::string_view one = take_number(first);
      const std::string_view other = take_number(second);
      if (one.size() != other.size()) return one.size() < other.size() ? -1 : 1;
      if (one != other) return one.compare(other);
      continue;
    }
    const auto one = static_cast<unsigned char>(lower_ascii(first.front()));
    const auto other = static_cast<unsigned char>(lower_ascii(second.front()));
    if (one != other) return one - other;
    first.remove_prefix(1);
    second.remove_prefix(1);
  }
  if (first.empty()) return second.empty() ? 0 : -1;
  return 1;
}

}  // namespace signgate::text
