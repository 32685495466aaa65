#include "base/strings.hpp"

#include <fmt/core.h>

#include <numeric>

#include "base/bytes.hpp"

namespace signgate {
namespace {

std::size_t edit_distance(std::string_view from, std::string_view to) {
  std::vector<std::size_t> row(to.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : from) {
    std::size_t diagonal = row[0]++;
    for (std::size_t i = 1; i < row.size(); ++i) {
      const std::size_t replace = diagonal + (letter == to[i - 1] ? 0 : 1);
      diagonal = row[i];
      row[i] = std::min({replace, row[i] + 1, row[i - 1] + 1});
    }
  }
  return row.back();
}

}  // namespace

std::string_view trim(std::string_view text) {
  // PLC strings often arrive padded with NULs.
  constexpr std::string_view blanks(" \t\r\n\0", 5);
  const std::size_t first = text.find_first_not_of(blanks);
  if (first == std::string_view::npos) return {};
  return text.substr(first, text.find_last_not_of(blanks) - first + 1);
}

std::string lower(std::string_view text) {
  std::string result(text);
  for (char& letter : result) {
    if (letter >= 'A' && letter <= 'Z') letter += 'a' - 'A';
  }
  return result;
}

Words split(std::string_view text, char separator) {
  Words parts;
  for (std::size_t end = 0; (end = text.find(separator)) != std::string_view::npos;) {
    parts.emplace_back(text.substr(0, end));
    text.remove_prefix(end + 1);
  }
  parts.emplace_back(text);
  return parts;
}

std::string join(const Words& words, std::string_view separator) {
  std::string text;
  for (const auto& word : words) {
    if (&word != &words.front()) text += separator;
    text += word;
  }
  return text;
}

std::string quote(std::string_view text) {
  constexpr std::size_t longest = 80;
  return "'" + escaped(text.substr(0, longest)) + (text.size() > longest ? "...'" : "'");
}

std::string suggest(std::string_view wrong, const Words& candidates) {
  if (candidates.empty()) return "there are none";
  // It runs on the event loop for each misspelt topic, and compares with every candidate.
  constexpr std::size_t most_compared = 500;
  if (candidates.size() > most_compared) return fmt::format("there are {}", candidates.size());
  const std::string typed = lower(wrong.substr(0, 64));
  std::vector<std::size_t> distances;
  distances.reserve(candidates.size());
  for (const std::string& word : candidates) distances.push_back(edit_distance(typed, lower(word)));
  const auto least = std::min_element(distances.begin(), distances.end());
  const auto nearest = candidates.begin() + (least - distances.begin());
  if (*least <= std::max<std::size_t>(2, typed.size() / 3)) {
    return "did you mean '" + *nearest + "'?";
  }
  constexpr std::size_t most_listed = 30;
  if (candidates.size() > most_listed) return "the nearest is '" + *nearest + "'";
  return "use one of: " + join(candidates);
}

}  // namespace signgate
