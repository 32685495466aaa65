#include "mqtt/limits.hpp"

#include <fmt/core.h>

namespace signgate::mqtt {

Message Limits::lowered(Message message) const {
  message.qos = std::min(message.qos, max_qos);
  message.retained = message.retained && retain_available;
  return message;
}

bool Limits::is_too_large(const Message& message) const {
  // The fixed header, the topic's length, the packet's number and the properties, at their longest.
  constexpr std::size_t overhead = 5 + 2 + 2 + 6;
  return max_packet_size && overhead + message.size() > *max_packet_size;
}

Words Limits::losses() const {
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

}  // namespace signgate::mqtt
