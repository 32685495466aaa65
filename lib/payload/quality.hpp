#pragma once

#include "base/json.hpp"
#include "base/strings.hpp"

namespace signgate::payload {

/// What a payload says of one of its values.
struct Quality {
  std::string_view name;  // its key, or the path to it
  Json value;

  /// Whether the name is OPC UA's, whose codes are not like anybody else's.
  static bool is_status_code(std::string_view name);

  /// `good` is the plant file's list, if it has one.
  bool is_good(const Words& good) const;
  /// It is bad in so many words, and not only by a number that may be meant otherwise.
  bool is_plainly_bad() const;
};

}  // namespace signgate::payload
