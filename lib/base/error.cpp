#include "base/error.hpp"

#include <array>

#include "base/strings.hpp"

namespace signgate {

std::string_view name_of(ErrorCode code) {
  constexpr std::array names{"bad_argument", "bad_payload",  "bad_reply",  "bad_topic",
                             "budget_spent", "device_error", "expired",    "io_error",
                             "not_allowed",  "offline",      "queue_full", "retained",
                             "stopped",      "timeout",      "too_long",   "unknown_command",
                             "unsupported"};
  static_assert(names.size() == static_cast<std::size_t>(ErrorCode::unsupported) + 1);
  return entry_for(names, code);
}

}  // namespace signgate
