#pragma once

#include "base/broker_access.hpp"
#include "mqtt/inbox.hpp"

namespace signgate::mqtt {

struct ConnectOptions {
  BrokerAccess access;
  std::optional<Will> will;
  std::vector<Subscription> subscriptions;  // made on every connection
  bool persistent = false;
  /// Where the session was last used, if that is known. What any other broker has kept for us is
  /// older than what we heard there, and is thrown away.
  std::string last_broker;
};

struct SubscriptionChange {
  std::uint64_t connection = 0;   // it is dropped if that one has ended
  std::vector<Subscription> add;  // the broker replays the retained messages of each
  Words remove;
  std::optional<Message> probe;  // is published before the change is made
};

/// A connection to one of the brokers that keeps itself up, and reports to an inbox. Its methods
/// never block, and never call back.
class Connection : public Outlet {
 public:
  /// Any connection before this one publishes its will and ends.
  virtual void open(ConnectOptions options) = 0;
  virtual void change_subscriptions(SubscriptionChange change) = 0;
  /// The topics that were given up get another chance.
  virtual void forget_denials() {}
  /// Publishes what is waiting and then the will, and ends within a second or two.
  virtual void close() = 0;

  virtual Inbox& inbox() = 0;
  /// Messages that were never published, as too many were waiting.
  virtual std::uint64_t dropped() const = 0;
};

}  // namespace signgate::mqtt
