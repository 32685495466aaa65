#pragma once

#include "base/bytes.hpp"
#include "base/error.hpp"
#include "base/log.hpp"

namespace signgate::sparkplug {

/// Counts and logs the messages that cannot be read.
class MalformedCounter {
 public:
  explicit MalformedCounter(Log& log) : log_(log) {}

  /// Returns the error with its topic.
  Error record(std::string_view topic, const Error& cause) {
    Error error = cause.from(escaped(topic));
    log_.warn("sparkplug", fmt::format("ignored {} ({} so far)", error.message, ++count_));
    return error;
  }

  std::uint64_t count() const { return count_; }

 private:
  Log& log_;
  std::uint64_t count_ = 0;
};

}  // namespace signgate::sparkplug
