#include "sparkplug/malformed_counter.hpp"

#include "base/bytes.hpp"

namespace signgate::sparkplug {

Error MalformedCounter::record(std::string_view topic, const Error& cause) {
  Error error = cause.from(escaped(topic));
  log_.warn("sparkplug", fmt::format("ignored {} ({} so far)", error.message, ++count_));
  return error;
}

}  // namespace signgate::sparkplug
