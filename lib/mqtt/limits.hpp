#pragma once

#include <fmt/core.h>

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
  Message lowered(Message message) const {
    message.qos = std::min(message.qos, max_qos);
    message.retained = message.retained && retain_available;
    return message;
  }

  bool is_too_large(const Message& message) const {
    // The fixed header, the topic's length, the packet's number and the properties, at their
    // longest.
    constexpr std::size_t overhead = 5 + 2 + 2 + 6;
    return max_packet_size && overhead + message.size() > *max_packet_size;
  }

  /// What the plant loses by them, for the log.
  Words losses() const {
    Words losses;
    if (max_qos == 0)
      losses.emplace_back("the broker has only QoS 0, so what is published during a gap is lost");
    if (!retain_available)
      losses.emplace_back(
          "the broker retains nothing, so a client learns a status or a state only at its next "
          "change");
    if (!wildcards_available)
      losses.emplace_back("the broker has no wildcards, so no command or set/ topic arrives");
    if (max_packet_size && *max_packet_size < 128 * 1024)
      losses.push_back(fmt::format("the broker takes no message over {} bytes", *max_packet_size));
    if (keep_alive)
      losses.push_back(
          fmt::format("the broker shortens keep_alive to {}", format_duration(*keep_alive)));
    if (session_expiry)
      losses.push_back(fmt::format("the broker keeps messages through a gap of {} at most",
                                   format_duration(*session_expiry)));
    return losses;
  }

  bool operator==(const Limits&) const = default;
};

}  // namespace signgate::mqtt
