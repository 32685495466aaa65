#pragma once

#include "base/log.hpp"
#include "mqtt/message.hpp"
#include "sparkplug/payload.hpp"

namespace signgate::sparkplug {

/// Decodes what arrives, and counts and logs what it cannot.
class Intake {
 public:
  explicit Intake(Log& log) : log_(log) {}

  Result<Payload> read(const mqtt::Message& message);
  std::uint64_t malformed() const { return malformed_; }

 private:
  Log& log_;
  std::uint64_t malformed_ = 0;
};

}  // namespace signgate::sparkplug
