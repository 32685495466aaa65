#pragma once

#include <fmt/core.h>

#include <string>
#include <string_view>
#include <tl/expected.hpp>

namespace signgate {

/// The names are published in results, so they never change.
enum class ErrorCode {
  bad_argument,
  bad_payload,
  bad_reply,
  bad_topic,
  budget_spent,
  device_error,
  expired,
  io_error,
  not_allowed,
  offline,
  queue_full,
  retained,
  stopped,
  timeout,
  too_long,
  unknown_command,
  unsupported,
};

std::string_view name_of(ErrorCode code);

struct Error {
  ErrorCode code = ErrorCode::bad_argument;
  std::string message;

  /// The same, with where it came from in front.
  Error from(std::string_view origin) const {
    return {code, fmt::format("{}: {}", origin, message)};
  }
};

template <class T = void>
using Result = tl::expected<T, Error>;

inline tl::unexpected<Error> fail(Error error) { return tl::unexpected(std::move(error)); }

template <class... Args>
tl::unexpected<Error> fail(ErrorCode code, fmt::format_string<Args...> format, Args&&... args) {
  return fail({code, fmt::format(format, std::forward<Args>(args)...)});
}

}  // namespace signgate
