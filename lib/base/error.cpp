#include "base/error.hpp"

namespace signgate {

std::string_view name_of(ErrorCode code) {
  switch (code) {
    case ErrorCode::bad_argument: return "bad_argument";
    case ErrorCode::bad_payload: return "bad_payload";
    case ErrorCode::bad_reply: return "bad_reply";
    case ErrorCode::bad_topic: return "bad_topic";
    case ErrorCode::budget_spent: return "budget_spent";
    case ErrorCode::device_error: return "device_error";
    case ErrorCode::expired: return "expired";
    case ErrorCode::io_error: return "io_error";
    case ErrorCode::not_allowed: return "not_allowed";
    case ErrorCode::offline: return "offline";
    case ErrorCode::queue_full: return "queue_full";
    case ErrorCode::retained: return "retained";
    case ErrorCode::stopped: return "stopped";
    case ErrorCode::timeout: return "timeout";
    case ErrorCode::too_long: return "too_long";
    case ErrorCode::unknown_command: return "unknown_command";
    case ErrorCode::unsupported: return "unsupported";
  }
  return {};
}

}  // namespace signgate
