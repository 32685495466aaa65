#include "sparkplug/intake.hpp"

#include "base/json.hpp"
#include "base/strings.hpp"

namespace signgate::sparkplug {

Result<Payload> Intake::read(const mqtt::Message& message) {
  auto payload = message.oversize || message.payload.size() > max_payload_size
                     ? fail(ErrorCode::too_long, "the payload is larger than 256 KiB")
                     : decode(message.payload);
  if (payload) return payload;
  ++malformed_;
  const Error error{payload.error().code,
                    fmt::format("{}: {}", escaped(message.topic), payload.error().message)};
  log_.warn("sparkplug", fmt::format("ignored {} ({} so far)", error.message, malformed_));
  return fail(error);
}

}  // namespace signgate::sparkplug
