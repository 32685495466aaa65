#include "bus/echo_filter.hpp"

namespace signgate::bus {

void EchoFilter::reset() {
  seen_ = false;
  clean_replies_needed_ = declared_ ? 3 : 1;
}

void EchoFilter::saw_reply(std::size_t request_size, std::size_t bytes_before_reply) {
  // More bytes than that could be a damaged echo, which proves nothing.
  if (bytes_before_reply < request_size / 2 && clean_replies_needed_ > 0) --clean_replies_needed_;
}

}  // namespace signgate::bus
