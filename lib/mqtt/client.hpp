#pragma once

#include <deque>
#include <functional>
#include <memory>
#include <optional>

#include "base/broker_access.hpp"
#include "base/error.hpp"
#include "mqtt/limits.hpp"

namespace signgate::mqtt {

/// One connection, with all that is peculiar to Paho. Its calls block.
class Client {
 public:
  /// Called on Paho's threads with its mutex held: they must not call into a Client.
  struct Callbacks {
    std::function<void(Message)> message;
    std::function<void(const std::string& why)> lost;
    std::function<bool()> should_stop;  // ends a wait early
  };

  enum class Start {
    clean,   // the session ends with the connection
    afresh,  // a new session that outlasts it
    resume,  // the same, unless the broker has kept one
  };

  struct Wills {
    std::optional<Will> next;
    std::optional<Message> last;

    /// A CONNECT has been sent, whatever came of it.
    void use();
  };

  static Result<std::unique_ptr<Client>> connect(const BrokerAccess& settings, const Broker& broker,
                                                 Wills& wills, Start start,
                                                 const Callbacks& callbacks);
  ~Client();
  Client(const Client&) = delete;
  Client& operator=(const Client&) = delete;

  bool speaks_version_5() const;
  bool has_resumed() const;
  const Limits& limits() const;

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
  bool is_busy() const;

  /// What was published with QoS 1 and is not acknowledged, oldest first.
  std::vector<Message> unacknowledged() const;

  /// `with_will` asks an MQTT 5 broker to publish the will all the same.
  void disconnect(bool with_will = false);

 private:
  struct Paho;
  class Connector;
  explicit Client(std::unique_ptr<Paho> paho);

  std::unique_ptr<Paho> paho_;
};

}  // namespace signgate::mqtt
