#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace signgate::device {

/// One value from a source, as text: the variable that takes it decides what it means.
struct Reading {
  std::string text;
  bool good = true;       // false: the source marks it bad, or is gone
  bool replayed = false;  // a retained message, which says nothing about how fresh it is

  static Reading bad() { return {.good = false}; }
};

/// A number, with true and its synonyms as 1 and false as 0.
std::optional<double> as_number(std::string_view text);

/// Equal as people mean it: 1, "1.0" and ON are; so are "Run" and "RUN".
bool same_value(std::string_view a, std::string_view b);

}  // namespace signgate::device
