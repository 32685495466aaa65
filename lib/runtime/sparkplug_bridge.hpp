#pragma once

#include "mqtt/session.hpp"
#include "sparkplug/edge_node.hpp"

namespace signgate::runtime {

/// Gives the edge node a connection of its own, as a connection has only one will.
class SparkplugBridge final : public gateway::Listener, private sparkplug::Connection {
 public:
  /// `wake` is called, on any thread, when there are events to take.
  SparkplugBridge(gateway::Plant& plant, sparkplug::Intake& intake, std::function<void()> wake);
  ~SparkplugBridge() override;
  SparkplugBridge(const SparkplugBridge&) = delete;
  SparkplugBridge& operator=(const SparkplugBridge&) = delete;

  /// After each Plant::configure().
  void follow_plant();
  void take_input(Slice& slice) override;
  TimePoint due() const override { return events_.empty() && inbox_.is_empty() ? never : long_ago; }

 private:
  void handle(const mqtt::Event& event, TimePoint now);
  void publish(mqtt::Message message) override { session_.publish(std::move(message)); }
  void set_will(mqtt::Message will) override { session_.set_will(std::move(will)); }
  void reconnect() override { session_.reconnect(); }

  gateway::Plant& plant_;
  sparkplug::Intake& intake_;
  BrokerAccess access_;
  std::optional<config::EdgeNode> identity_;
  std::optional<sparkplug::EdgeNode> node_;
  mqtt::Session session_;
  mqtt::Inbox& inbox_ = session_.inbox();
  std::deque<mqtt::Event> events_;
  std::string last_complaint_;
};

}  // namespace signgate::runtime
