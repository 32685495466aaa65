#pragma once

#include "base/error.hpp"
#include "base/log.hpp"

namespace signgate::sparkplug {

/// Counts and logs the messages that cannot be read.
class Intake {
 public:
  explicit Intake(Log& log) : log_(log) {}

  /// Returns the error with its topic.
  Error refuse(std::string_view topic, const Error& cause);
  std::uint64_t malformed() const { return malformed_; }

 private:
  Log& log_;
  std::uint64_t malformed_ = 0;
};

}  // namespace signgate::sparkplug
