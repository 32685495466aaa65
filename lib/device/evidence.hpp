#pragma once

#include <array>
#include <string_view>

namespace signgate::device {

/// How sure the gateway is of what a sign shows.
enum class Evidence { confirmed, sent, pending, unknown };

inline std::string_view name_of(Evidence evidence) {
  return std::array{"confirmed", "sent", "pending", "unknown"}.at(
      static_cast<std::size_t>(evidence));
}

}  // namespace signgate::device
