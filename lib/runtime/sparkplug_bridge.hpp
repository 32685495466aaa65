#pragma once

#include "mqtt/session.hpp"
#include "runtime/mqtt_bridge.hpp"
#include "sparkplug/edge_node.hpp"
#include "sparkplug/primary_host.hpp"

namespace signgate::runtime {

/// Sparkplug's own connection: one connection has only one will, and this one must follow the
/// primary host from broker to broker. Other nodes do the same, so where it has left the gateway's
/// own broker, the sources listen here too.
class SparkplugBridge final : public gateway::Listener {
 public:
  /// `wake` is called, on any thread, when there are events to take.
  SparkplugBridge(gateway::Plant& plant, MqttBridge& own, sparkplug::MalformedCounter& malformed,
                  std::function<void()> wake);

  /// After each Plant::configure().
  void follow_plant();
  void take_input(Slice& slice) override;
  void advance(TimePoint now) override;
  TimePoint due() const override;

 private:
  void open();
  void handle(const mqtt::Event& event, TimePoint now);
  void receive(const mqtt::Message& message, TimePoint now);
  void begin_session(const mqtt::ConnectionInfo& info, TimePoint now);
  void end_session();
  void carry_sources();

  gateway::Plant& plant_;
  MqttBridge& own_;
  sparkplug::MalformedCounter& malformed_;
  BrokerAccess access_;
  config::Sparkplug settings_;
  std::optional<sparkplug::EdgeNode> node_;
  std::optional<sparkplug::PrimaryHost> host_;
  mqtt::Session session_;
  mqtt::Inbox& inbox_ = session_.inbox();
  std::deque<mqtt::Event> events_;
  std::optional<mqtt::ConnectionInfo> info_;
  std::optional<mqtt::Message> early_state_;
  std::uint64_t own_connection_ = 0;
  bool needs_version_5_ = false;
  Words carried_;  // the sources' filters that are subscribed here
  std::string last_complaint_;
};

}  // namespace signgate::runtime
