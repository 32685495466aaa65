#pragma once

#include <mqtt/async_client.h>

#include <atomic>
#include <deque>
#include <memory>

#include "base/broker_access.hpp"
#include "base/error.hpp"
#include "mqtt/limits.hpp"

namespace signgate::mqtt {

namespace paho = ::mqtt;

inline constexpr Duration connect_timeout = 5s;
inline constexpr Duration reply_timeout = 15s;

/// Called on Paho's threads with its mutex held: they must not call into a Client.
struct ClientCallbacks {
  std::function<void(Message)> message;
  std::function<void(const std::string& why)> lost;
  std::function<bool()> should_stop;  // ends a wait early
};

/// One connection, with all that is peculiar to Paho. Its calls block.
class Client {
 public:
  enum class Start {
    clean,   // the session ends with the connection
    afresh,  // a new session that outlasts it
    resume,  // the same, unless the broker has kept one
  };

  static Result<std::unique_ptr<Client>> connect(const BrokerAccess& settings, const Broker& broker,
                                                 Wills& wills, Start start,
                                                 const ClientCallbacks& callbacks);
  /// It is not connected yet.
  Client(const BrokerAccess& settings, const Broker& broker, int version,
         ClientCallbacks callbacks);

  bool speaks_version_5() const { return version_ == MQTTVERSION_5; }
  bool has_resumed() const { return resumed_; }
  const Limits& limits() const { return limits_; }

  /// Returns the filters that the broker denied.
  Result<std::vector<std::string>> subscribe(const std::vector<Subscription>& subscriptions);
  Result<> unsubscribe(const std::vector<std::string>& filters);

  /// Waits until the window has room. An error with the code not_allowed says that the broker
  /// denied an earlier message, and leaves the connection good.
  Result<> publish(Message message);
  Result<> flush();
  /// Waits until the broker has dealt with all that was published, at any QoS.
  Result<> await_broker();
  /// Takes note of what has been acknowledged, without waiting.
  Result<> reap();
  bool is_busy() const { return !in_flight_.empty(); }

  /// What was published with QoS 1 and is not acknowledged, oldest first.
  std::vector<Message> unacknowledged() const;

  /// `with_will` asks an MQTT 5 broker to publish the will all the same.
  void disconnect(bool with_will = false);

 private:
  class Connector;
  struct InFlight {
    paho::token_ptr token;
    Message message;
  };

  void report_loss(const std::string& why);
  /// Throws what the operation failed with.
  Result<> await(paho::token& token, Duration timeout) const;
  Result<bool> await_grant(paho::token& token) const;
  Result<> open(const BrokerAccess& settings, bool secure, const std::optional<Message>& will,
                Start start);
  Result<> retire_oldest();

  int version_;
  bool resumed_ = false;
  Limits limits_;
  bool was_heard_ = true;  // false if it is certain that no CONNECT has left
  int refusal_ = 0;        // the code of its CONNACK
  ClientCallbacks callbacks_;
  std::atomic<bool> lost_ = false;
  std::deque<InFlight> in_flight_;
  std::size_t awaiting_ack_ = 0;
  paho::ssl_options tls_;      // Paho's copies point into it
  paho::async_client client_;  // last, so that its callbacks end before the rest goes
};

/// Paho says "connect failure" whatever went wrong. This tries the name, the port and TLS by
/// itself, and names the first that fails. Blocks.
Result<> diagnose(const BrokerAccess& access, const Broker& broker);

}  // namespace signgate::mqtt
