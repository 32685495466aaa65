#pragma once

#include <deque>
#include <map>

#include "gateway/plant.hpp"
#include "sparkplug/intake.hpp"
#include "sparkplug/topic.hpp"

namespace signgate::sparkplug {

/// The edge node's own connection, whose will is its death certificate.
class Connection : public mqtt::Outlet {
 public:
  /// For the connections after this one.
  virtual void set_will(mqtt::Message will) = 0;
  /// Publishes the will, and connects to the next broker.
  virtual void reconnect() = 0;
};

/// The plant as a Sparkplug edge node. It does no I/O.
class EdgeNode final : public gateway::Listener {
 public:
  EdgeNode(gateway::Plant& plant, config::EdgeNode identity, Connection& connection, Intake& intake)
      : plant_(plant), identity_(std::move(identity)), connection_(connection), intake_(intake) {}

  std::vector<mqtt::Subscription> subscriptions() const;
  mqtt::Message next_will();
  /// A broker has taken this will, so the next connection needs another bdSeq.
  void will_was_used(const mqtt::Message& will);

  /// The subscriptions are in place, on a connection with this will.
  void connected(const mqtt::Message& will, TimePoint now);
  void connection_lost();
  void receive(const mqtt::Message& message, TimePoint now);

  void plant_changed() override;
  void device_changed(const device::Device& device) override { enqueue(device.name()); }
  void point_changed(const device::Device& device, std::size_t /*point*/) override {
    enqueue(device.name());
  }
  void result(const std::string& device, const device::Request& request,
              const device::Verdict& verdict) override;
  void advance(TimePoint now) override;
  TimePoint due() const override;

 private:
  struct Member {
    std::vector<Metric> published;  // none while it is dead
    std::string last_result;
    bool queued = false;
  };

  std::string state_topic() const;
  void take_host_state(const mqtt::Message& message);
  void take_command(const Topic& topic, const mqtt::Message& message, TimePoint now);
  bool is_welcome() const {
    return birth_sequence_ && (identity_.primary_host.empty() || host_online_);
  }
  void leave();
  void enqueue(const std::string& device);
  void publish_birth();
  void publish_changes(const std::string& name);
  void publish(std::string kind, const std::string& device, std::vector<Metric> metrics);

  gateway::Plant& plant_;
  config::EdgeNode identity_;
  Connection& connection_;
  Intake& intake_;

  std::optional<int> birth_sequence_;  // of the connection, while there is one
  bool host_online_ = false;
  double host_stamp_ = 0;
  TimePoint try_next_broker_at_ = never;
  bool born_ = false;
  bool birth_owed_ = false;
  TimePoint next_birth_ = long_ago;
  std::uint8_t sequence_ = 0;
  std::map<std::string, Member> members_;
  std::deque<std::string> queue_;
  TimePoint next_round_ = long_ago;
};

}  // namespace signgate::sparkplug
