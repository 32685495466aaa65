#pragma once

#include <optional>

#include "config/device.hpp"
#include "device/command.hpp"
#include "device/reading.hpp"
#include "mqtt/message.hpp"

namespace signgate::gateway {

/// A message's payload, parsed at most once however many variables take a value from it.
class Payload {
 public:
  explicit Payload(const mqtt::Message& message);

  /// The value for this source. Nothing if a batch leaves its tag out.
  Result<std::optional<device::Reading>> read(const config::Source& source);

  /// A command's arguments and `id`. Whatever else is wrong, an `id` that can be read is filled in.
  Result<> read_command(device::Request& request);

 private:
  const Result<Json>& json();
  Result<std::optional<device::Reading>> read_bare();

  std::string text_;
  bool oversize_;
  bool replayed_;
  std::optional<Result<Json>> json_;
};

}  // namespace signgate::gateway
