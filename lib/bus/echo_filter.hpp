#pragma once

#include "base/bytes.hpp"

namespace signgate::bus {

/// Learns whether the adapter hears its own bytes, whatever the plant file says.
class EchoFilter {
 public:
  explicit EchoFilter(bool declared) : declared_(declared) { reset(); }

  /// For a new link, which may be another adapter.
  void reset() {
    seen_ = false;
    clean_replies_needed_ = declared_ ? 3 : 1;
  }

  /// Until it is ruled out, the first copy of a request counts as its echo.
  bool possible() const { return seen_ || clean_replies_needed_ > 0; }
  bool seen() const { return seen_; }

  /// Learns from a request whose reply differs from it.
  void saw_copy() { seen_ = true; }

  void saw_reply(std::size_t request_size, std::size_t bytes_before_reply) {
    // More bytes than that could be a damaged echo, which proves nothing.
    if (bytes_before_reply < request_size / 2 && clean_replies_needed_ > 0) --clean_replies_needed_;
  }

 private:
  bool declared_;
  bool seen_ = false;
  int clean_replies_needed_ = 0;
};

}  // namespace signgate::bus
