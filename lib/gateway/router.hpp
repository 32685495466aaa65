#pragma once

#include <set>
#include <variant>

#include "gateway/payload.hpp"
#include "gateway/plant.hpp"
#include "gateway/recent_commands.hpp"
#include "gateway/replay_filter.hpp"

namespace signgate::gateway {

/// Takes MQTT messages to the variables, conditions, points and commands that they are for.
class Router final : public Listener {
 public:
  explicit Router(Plant& plant) : plant_(plant) {}

  void plant_changed() override;
  void result(const std::string& device, const device::Request& request,
              const device::Verdict& verdict) override;

  /// Without filters that another one covers, as the broker would deliver their messages twice.
  /// `others` are topics that somebody else listens to on the same connection.
  std::vector<mqtt::Subscription> subscriptions(const Words& others = {}) const;

  void receive(const mqtt::Message& message, TimePoint now);
  void connection_lost() { replays_.connection_lost(); }

  /// Tells the devices that depend on a filter that it was denied.
  void denied(const std::string& filter, const std::string& why);

 private:
  struct Route {
    device::Device* device;
    const config::Source* source;
    std::variant<Input, const config::Binding*, const config::Point*> target;
  };

  void add(Route route);
  void follow(const Route& route, const mqtt::Message& message, Payload& payload, TimePoint now);
  void run_binding(const Route& route, const config::Binding& binding, const mqtt::Message& message,
                   Payload& payload, TimePoint now);
  void receive_own(std::string_view below_prefix, const mqtt::Message& message, Payload& payload,
                   TimePoint now);
  void run_command(const std::string& target, const std::string& command,
                   const mqtt::Message& message, Payload& payload, TimePoint now);
  void reject_retained(const std::string& target, const device::Request& request,
                       const mqtt::Message& message);
  bool only_clears_retained(const mqtt::Message& message);

  Plant& plant_;
  std::unordered_map<std::string, std::vector<Route>> by_topic_;
  Words wildcards_;
  RecentCommands recent_;
  ReplayFilter replays_;
  std::set<std::string> retained_commands_;
};

}  // namespace signgate::gateway
