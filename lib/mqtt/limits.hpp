#pragma once

#include "base/strings.hpp"
#include "mqtt/message.hpp"

namespace signgate::mqtt {

/// What a broker says in its CONNACK that it cannot do. Only MQTT 5 has a way to say so.
struct Limits {
  int max_qos = 1;
  bool retain_available = true;
  bool wildcards_available = true;
  std::optional<std::size_t> max_packet_size;
  std::optional<std::chrono::seconds> keep_alive;      // if it is shorter than ours
  std::optional<std::chrono::seconds> session_expiry;  // likewise

  /// The nearest that the broker takes.
  Message lowered(Message message) const;
  bool is_too_large(const Message& message) const;
  /// What the plant loses by them, for the log.
  Words losses() const;

  bool operator==(const Limits&) const = default;
};

}  // namespace signgate::mqtt
