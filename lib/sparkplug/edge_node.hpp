#pragma once

#include <deque>
#include <map>

#include "gateway/plant.hpp"
#include "mqtt/limits.hpp"
#include "sparkplug/payload_decoder.hpp"
#include "sparkplug/topic.hpp"

namespace signgate::sparkplug {

/// The plant as a Sparkplug edge node, without I/O. It compares each changed device's metrics with
/// those last published, and that gives a birth, data or a death.
class EdgeNode final : public gateway::Listener {
 public:
  EdgeNode(gateway::Plant& plant, config::EdgeNode identity, mqtt::Outlet& outlet,
           MalformedCounter& malformed)
      : plant_(plant), identity_(std::move(identity)), outlet_(outlet), malformed_(malformed) {}

  std::vector<mqtt::Subscription> subscriptions() const;
  /// Its death certificate, with the next bdSeq for each CONNECT.
  mqtt::Will will() const;
  /// Stores the will's bdSeq, so that the numbers go on after a restart.
  void will_was_used(const mqtt::Message& will);

  /// The subscriptions are in place on a connection with that will, and any primary host is there.
  void begin_session(const mqtt::Limits& limits);
  void end_session() {
    is_in_session_ = false;
    born_ = false;
    birth_owed_ = false;
  }
  void receive(const mqtt::Message& message, TimePoint now);

  void plant_changed() override;
  void device_changed(const device::Device& device) override { enqueue(device.name()); }
  void alarms_changed() override { enqueue(std::string(config::plant_target)); }
  void target_changed() override { alarms_changed(); }
  void point_changed(const device::Device& device, std::size_t /*point*/) override {
    enqueue(device.name());
  }
  void result(const std::string& device, const device::Request& request,
              const device::Verdict& verdict) override;
  void advance(TimePoint now) override;
  TimePoint due() const override;

 private:
  struct DeviceEntry {
    std::vector<Metric> published;  // none while it is dead
    std::vector<Metric> born;       // as of its last birth
    std::string last_result;
    bool queued = false;
  };

  Result<std::vector<Metric>> read_command(const mqtt::Message& message);
  bool is_plant(const std::string& member) const;
  /// None while it is dead.
  std::vector<Metric> metrics_now(const std::string& member, const std::string& last_result) const;
  void enqueue(const std::string& device);
  void publish_birth();
  void publish_changes(const std::string& name);
  /// False if it is too large for the broker. It then takes no `seq`.
  bool publish(std::string kind, const std::string& device, std::vector<Metric> metrics);

  gateway::Plant& plant_;
  config::EdgeNode identity_;
  mqtt::Outlet& outlet_;
  MalformedCounter& malformed_;

  int birth_sequence_ = 0;  // of the last CONNECT
  bool is_in_session_ = false;
  mqtt::Limits limits_;
  bool born_ = false;
  bool birth_owed_ = false;
  TimePoint next_birth_ = long_ago;
  std::uint8_t sequence_ = 0;
  std::map<std::string, DeviceEntry> entries_;
  std::deque<std::string> queue_;
  TimePoint next_round_ = long_ago;
};

// A device of the plant as a Sparkplug device. The plant's own variables and alarm tables are the
// device `plant`.

/// Always the same names and types, in the same order, for one entry of the plant file.
std::vector<Metric> metrics_of(const device::Device& device, const std::string& last_result);

/// Does what the matching `set/` topic or command does. A refusal is a result, like theirs.
void write_metric(gateway::Plant& plant, device::Device& device, const Metric& metric,
                  bool retained, TimePoint now);

std::vector<Metric> metrics_of(const gateway::Plant& plant, const std::string& last_result);

/// Sets a variable of the plant, or runs an alarm command.
void write_metric(gateway::Plant& plant, const Metric& metric, bool retained, TimePoint now);

}  // namespace signgate::sparkplug
