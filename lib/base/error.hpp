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

template <class... Args>
Error error_of(ErrorCode code, fmt::format_string<Args...> format, Args&&... args) {
  return {code, fmt::format(format, std::forward<Args>(args)...)};
}

template <class T = void>
using Result = tl::expected<T, Error>;

inline tl::unexpected<Error> fail(Error error) { return tl::unexpected(std::move(error)); }

template <class... Args>
tl::unexpected<Error> fail(ErrorCode code, fmt::format_string<Args...> format, Args&&... args) {
  return fail(error_of(code, format, std::forward<Args>(args)...));
}

/// The two failures that most checks of input end in.
template <class... Args>
tl::unexpected<Error> bad_argument(fmt::format_string<Args...> format, Args&&... args) {
  return fail(ErrorCode::bad_argument, format, std::forward<Args>(args)...);
}

template <class... Args>
tl::unexpected<Error> bad_payload(fmt::format_string<Args...> format, Args&&... args) {
  return fail(ErrorCode::bad_payload, format, std::forward<Args>(args)...);
}

}  // namespace signgate
