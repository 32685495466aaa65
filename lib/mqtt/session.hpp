#pragma once

#include <thread>

#include "base/error.hpp"
#include "base/rate_limit.hpp"
#include "mqtt/connection.hpp"
#include "mqtt/denials.hpp"
#include "mqtt/outbox.hpp"

namespace signgate::mqtt {

class Client;
struct ClientCallbacks;

/// The connection through Paho, on a thread of its own: any call into Paho can block on another's
/// name look-up.
class Session final : public Connection {
 public:
  /// `wake` is called, on any thread, when there are events to take.
  explicit Session(std::function<void()> wake) : inbox_(std::move(wake)) {}
  /// Closes, and waits for that.
  ~Session() override;

  void open(ConnectOptions options) override;
  void change_subscriptions(SubscriptionChange change) override;
  void publish(Message message) override;
  void forget_denials() override;
  void close() override;
  Inbox& inbox() override { return inbox_; }
  std::uint64_t dropped() const override;

  /// Publishes the will and connects to the next broker.
  void reconnect();

 private:
  void run();
  void keep_connected(std::unique_lock<std::mutex>& lock);
  bool connect_once(ConnectOptions& options, const Broker& broker);
  Result<> serve(Client& client, const ConnectOptions& options, const ConnectionInfo& info);
  Result<> subscribe(Client& client, const SubscriptionChange& change);
  Result<> drain(Client& client);
  Result<> send(Client& client, Message message);
  Result<> try_alone(Client& client, const Message& message);
  void complain(std::string text);
  TimePoint next_publish_at() const;
  Result<> tolerate_denial(Result<> outcome);
  ClientCallbacks callbacks();
  void begin_disconnect();

  Inbox inbox_;
  // The session's thread alone uses these.
  std::uint64_t connections_ = 0;
  Wills wills_;
  std::map<std::string, Denials> denials_by_broker_;
  Denials* denials_ = nullptr;
  bool trial_failed_ = false;
  std::optional<RateLimit> pace_;
  std::set<std::string> too_large_;  // the topics that have been named for it

  mutable std::mutex mutex_;  // guards all below
  std::condition_variable changed_;
  Outbox outbox_;
  std::optional<ConnectOptions> next_options_;
  std::deque<SubscriptionChange> changes_;
  std::optional<TimePoint> leave_by_;  // the present options have ended
  std::optional<std::string> lost_;
  bool reconnecting_ = false;
  bool forgetting_ = false;
  bool serving_ = false;
  bool ending_ = false;

  std::thread thread_;
};

}  // namespace signgate::mqtt
