#pragma once

#include <condition_variable>
#include <optional>
#include <thread>

#include "mqtt/client.hpp"
#include "mqtt/inbox.hpp"
#include "mqtt/outbox.hpp"

namespace signgate::mqtt {

/// Keeps a connection to one of the brokers, and its subscriptions, on a thread of its own: any
/// call into Paho can block on another's name look-up. Its methods never block.
class Session final : public Outlet {
 public:
  /// `wake` is called, on any thread, when there are events to take. A `predecessor` is ended
  /// first, on the session's own thread, so that its farewell comes before our greeting.
  Session(BrokerAccess settings, std::optional<Message> will,
          std::vector<Subscription> subscriptions, std::function<void()> wake,
          std::unique_ptr<Session> predecessor = nullptr);

  /// Publishes what is waiting and then the will, within a second or two.
  ~Session() override;
  Session(const Session&) = delete;
  Session& operator=(const Session&) = delete;

  void publish(Message message) override;

  /// Replaces the subscriptions. The broker sends the retained messages of all of them again.
  void subscribe(std::vector<Subscription> subscriptions);

  /// For the connections after this one.
  void set_will(Message will);
  /// Publishes the will and connects to the next broker.
  void reconnect();
  /// Begins what the destructor does, without waiting for it.
  void close();

  std::vector<Event> take_events() { return inbox_.take(); }
  std::uint64_t dropped() const;

 private:
  void take_over_from(std::unique_ptr<Session> predecessor);
  void stop();
  void run();
  Result<> serve(Client& client, const Event& connected);
  Result<> resubscribe(Client& client, std::vector<Subscription>& current);
  Result<> drain(Client& client);
  Result<> tolerate_denial(Result<> outcome);
  Client::Callbacks callbacks();

  const BrokerAccess settings_;
  Inbox inbox_;

  mutable std::mutex mutex_;  // guards all below
  std::condition_variable changed_;
  Outbox outbox_;
  std::optional<Message> will_;
  std::vector<Subscription> subscriptions_;
  bool subscriptions_changed_ = false;
  bool reconnecting_ = false;
  std::optional<std::string> lost_;
  std::optional<TimePoint> stop_by_;
  bool serving_ = false;

  std::thread thread_;
};

}  // namespace signgate::mqtt
