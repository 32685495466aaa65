#pragma once

#include <initializer_list>

#include "base/strings.hpp"

namespace signgate::text {

/// What somebody has typed into a search box. Each of its words must be found, in any case and any
/// alphabet; and a number must be found whole, so that line1 is not line10.
class Search {
 public:
  static constexpr std::size_t longest = 200;  // in bytes

  explicit Search(std::string_view typed);

  bool is_empty() const { return words_.empty(); }
  bool is_found_in(std::initializer_list<std::string_view> texts) const;

 private:
  Words words_;
  mutable std::string folded_;  // kept for its memory, as there may be a million texts
};

/// As people sort: line2 comes before line10, and the case of A to Z does not matter. Below 0 if
/// the first comes first, and 0 if neither does.
int compare_naturally(std::string_view first, std::string_view second);

inline bool is_naturally_before(std::string_view first, std::string_view second) {
  return compare_naturally(first, second) < 0;
}

}  // namespace signgate::text
