#pragma once

#include <mqtt/async_client.h>

#include <atomic>

#include "mqtt/client.hpp"

namespace signgate::mqtt {

namespace paho = ::mqtt;

inline constexpr Duration connect_timeout = 5s;
inline constexpr Duration reply_timeout = 15s;

/// Paho's client, with its exceptions and reason codes turned into ours.
struct Client::Paho {
  struct InFlight {
    paho::token_ptr token;
    Message message;
  };

  Paho(const BrokerAccess& settings, const Broker& broker, int version, Callbacks given);

  void report_loss(const std::string& why);
  /// Throws what the operation failed with.
  Result<> await(paho::token& token, Duration timeout) const;
  Result<bool> await_grant(paho::token& token) const;
  Result<> connect(const BrokerAccess& settings, bool secure, const std::optional<Message>& will,
                   Start start);
  Result<> retire_oldest();

  int version;
  bool resumed = false;
  Limits limits;
  bool was_heard = true;  // false if it is certain that no CONNECT has left
  int refusal = 0;        // the code of its CONNACK
  Callbacks callbacks;
  std::atomic<bool> lost = false;
  std::deque<InFlight> in_flight;
  std::size_t awaiting_ack = 0;
  paho::ssl_options tls;      // Paho's copies point into it
  paho::async_client client;  // last, so that its callbacks end before the rest goes
};

}  // namespace signgate::mqtt
