#pragma once

#include <set>

#include "routing/late_readings.hpp"
#include "routing/recent_commands.hpp"
#include "routing/routes.hpp"

namespace signgate::routing {

// What a bare value does, whether it came by a `set/` topic or by Sparkplug.

struct Write {
  logic::Reading reading;
  logic::Event event;
  std::string_view sender;
  TimePoint now;
  bool retained = false;                   // it has the retain flag, so it must not act
  std::optional<TimePoint> delayed_since;  // the broker kept it through a gap that began then
};

/// The name is a variable's, a point's, "alarm/NAME" or "show/text".
void set_named(gateway::Plant& plant, device::Device& device, const std::string& name,
               const Write& write);
void set_plant_variable(gateway::Plant& plant, const std::string& name, const Write& write);

void write_point(gateway::Plant& plant, device::Device& device, const std::string& point,
                 const Write& write);
void switch_alarm(gateway::Plant& plant, device::Device& device, const std::string& message,
                  const Write& write);
/// An empty one hides.
void show_text(gateway::Plant& plant, device::Device& device, const Write& write);

/// Takes MQTT messages to the signals, points and commands that they are for. A tree of filters
/// finds the routes, the payload is parsed once for all of them, and the logic settles after the
/// whole message.
class Router final : public gateway::Listener {
 public:
  explicit Router(gateway::Plant& plant) : plant_(plant), late_(plant) {}

  /// Follows a new plant file, and returns its subscriptions. `others` are filters that somebody
  /// else listens to on the same connection; the marker has a subscription of its own.
  std::vector<mqtt::Subscription> follow_plant(const std::vector<mqtt::Subscription>& others,
                                               const std::string& marker_topic);

  void receive(const mqtt::Message& message, const mqtt::Delivery& delivery, TimePoint now);
  /// Tells the devices that depend on a filter that it was denied.
  void denied(const std::string& filter, const std::string& why);

  void result(const std::string& device, const device::Request& request,
              const device::Verdict& verdict) override;
  void advance(TimePoint now) override { late_.advance(now); }
  TimePoint due() const override { return late_.due(); }

 private:
  /// One message, while it is being routed.
  struct Incoming {
    const mqtt::Message& message;
    const mqtt::Delivery& delivery;
    payload::Payload payload;
    TimePoint now;

    /// `name` is that of the signal that it would go to.
    logic::Event event(std::string_view name) const;
    Write write(logic::Reading reading, std::string_view name) const;
    Error about(const Error& error) const;
  };

  void feed(const logic::Consumers& input, Incoming& in);
  void take_alarms(const logic::Consumers& input, Incoming& in);
  void take_items(const logic::Consumers& input, Incoming& in);
  void take_value(const logic::Consumers& input, Incoming& in);
  void pass_on(const logic::Consumers& input, const payload::Payload::Value& value,
               const std::string& name, Incoming& in);
  Result<std::optional<logic::Reading>> read_for_action(const config::Source& source, Incoming& in);
  void act(const Action& action, Incoming& in);
  bool is_old_replay(const config::Point& point, const device::Device& device,
                     const logic::Reading& reading, const Incoming& in);
  void run_binding(const std::string& device, const config::Binding& binding, Incoming& in);
  void receive_own(std::string_view below_prefix, Incoming& in);
  void set(const std::string& target, const std::string& name, Incoming& in);
  void run_command(const std::string& target, const std::string& command, Incoming& in);
  Result<> address(device::Request& request, const std::string& target, const Incoming& in) const;
  bool listens_to(const std::string& topic) const;
  bool is_duplicate(const std::string& target, const device::Request& request, TimePoint now);
  void reject_retained(const std::string& target, const device::Request& request,
                       const mqtt::Message& message);
  bool only_clears_retained(const mqtt::Message& message) const;

  gateway::Plant& plant_;
  TopicTree<Route> routes_;
  Words other_filters_;  // that have no route
  LateReadings late_;
  /// The actions' sources whose key has been in a payload; a later payload without it is no error.
  std::set<const config::Source*> seen_;
  RecentCommands recent_;
  std::set<std::string> retained_commands_;
  /// A hash of the last retained value, by device, and by point and topic.
  std::map<std::string, std::map<std::string, std::size_t>> retained_points_;
};

}  // namespace signgate::routing
