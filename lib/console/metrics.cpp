#include "console/views.hpp"
#include "publishing/publisher.hpp"

namespace signgate::console {
namespace {

// Names of buses, devices and tables hold no quote or backslash, so labels need no escaping.
class Exposition {
 public:
  explicit Exposition(const gateway::Plant& plant) : plant_(plant) {}

  void whole(std::string_view name, std::string_view help, double value) {
    declare(name, help);
    text_ += fmt::format("signgate_{} {}\n", name, value);
  }

  void by_bus(std::string_view name, std::string_view help,
              const std::function<double(const bus::Scheduler&)>& value) {
    declare(name, help);
    for (const auto& line : plant_.lines())
      sample(name, fmt::format(R"(bus="{}")", line->config().name), value(line->scheduler()));
  }

  void by_device(std::string_view name, std::string_view help,
                 const std::function<double(const device::Device&)>& value) {
    declare(name, help);
    for (const device::Device* device : plant_.devices()) sample(name, *device, "", value(*device));
  }

  void declare(std::string_view name, std::string_view help) {
    text_ += fmt::format("# HELP signgate_{0} {1}\n# TYPE signgate_{0} {2}\n", name, help,
                         name.ends_with("_total") ? "counter" : "gauge");
  }

  void sample(std::string_view name, const device::Device& device, std::string_view more_labels,
              double value) {
    sample(
        name,
        fmt::format(R"(bus="{}",device="{}"{})", device.config().bus, device.name(), more_labels),
        value);
  }

  void sample(std::string_view name, std::string_view labels, double value) {
    text_ += fmt::format("signgate_{}{{{}}} {}\n", name, labels, value);
  }

  std::string take() { return std::move(text_); }

 private:
  const gateway::Plant& plant_;
  std::string text_;
};

void add_alarms(Exposition& out, const gateway::Plant& plant, const Recent& recent) {
  using publishing::AlarmCounts;
  std::map<std::pair<std::string_view, std::string_view>, AlarmCounts> counts;
  for (const config::AlarmTable& table : plant.config().alarms) {
    for (const std::string_view priority : config::priority_names) counts[{table.name, priority}];
  }
  for (const auto& [number, alarm] : plant.alarms().all()) {
    if (alarm.is_active()) counts[{alarm.facts.table, name_of(alarm.priority)}].add(alarm);
  }
  const auto add = [&](std::string_view name, std::string_view help,
                       std::size_t AlarmCounts::*count) {
    out.declare(name, help);
    for (const auto& [key, of_key] : counts)
      out.sample(name, fmt::format(R"(table="{}",priority="{}")", key.first, key.second),
                 of_key.*count);
  };
  add("alarms_active", "Active alarms, shelved ones too.", &AlarmCounts::active);
  add("alarms_unacknowledged", "Those that are neither acknowledged nor shelved.",
      &AlarmCounts::unacknowledged);
  add("alarms_escalated", "Those that have escalated.", &AlarmCounts::escalated);
  add("alarms_shelved", "Those that are shelved.", &AlarmCounts::shelved);
  out.declare("alarm_events_total",
              "Alarms raised, cleared, acknowledged, shelved, unshelved and escalated.");
  for (const auto& [key, count] : recent.alarm_events())
    out.sample("alarm_events_total", fmt::format(R"(table="{}",event="{}")", key.first, key.second),
               count);
}

}  // namespace

std::string metrics_of(const gateway::Plant& plant, const Recent& recent,
                       const ServiceStats& stats) {
  using device::Availability;
  Exposition out(plant);
  out.whole("broker_connected", "Whether the broker is connected.",
            plant.is_broker_connected() ? 1 : 0);
  out.whole("state_stored", "Whether the last write of the state file succeeded.",
            plant.keeper().is_healthy() ? 1 : 0);
  out.whole("config_refused", "Whether the plant file has errors, so that an earlier one runs.",
            plant.target().refusal() ? 1 : 0);
  out.whole("mqtt_received_total", "MQTT messages received.", stats.received);
  out.whole("mqtt_dropped_total", "MQTT messages never published, as too many were waiting.",
            stats.dropped);
  out.whole("sparkplug_malformed_total", "Sparkplug payloads that could not be read.",
            stats.malformed);
  out.whole("loop_lag_seconds",
            "The longest that work waited for the event loop, in the last minute.",
            to_seconds(stats.loop_lag));

  out.by_bus("bus_up", "Whether the port is open.", [](const auto& bus) { return bus.is_up(); });
  out.by_bus("bus_busy_seconds_total", "Time for which the wire was taken.",
             [](const auto& bus) { return to_seconds(bus.counters().busy); });
  out.by_bus("bus_frames_total", "Frames sent, without heartbeats.",
             [](const auto& bus) { return bus.counters().frames; });
  out.by_bus("bus_retries_total", "Frames sent again.",
             [](const auto& bus) { return bus.counters().retries; });
  out.by_bus("bus_timeouts_total", "Attempts that got no reply.",
             [](const auto& bus) { return bus.counters().timeouts; });
  out.by_bus("bus_sent_bytes_total", "Bytes sent.",
             [](const auto& bus) { return bus.counters().bytes_sent; });
  out.by_bus("bus_received_bytes_total", "Bytes received.",
             [](const auto& bus) { return bus.counters().bytes_received; });

  out.by_device("device_online", "1 if the device answers.",
                [](const auto& device) { return device.availability() == Availability::online; });
  out.by_device("device_offline", "1 if it should answer and does not, or its bus is down.",
                [](const auto& device) { return device.availability() == Availability::offline; });
  out.by_device("device_values_total", "Values taken in.",
                [](const auto& device) { return device.counters().values; });
  out.by_device("device_timeouts_total", "Transactions that got no reply in any attempt.",
                [](const auto& device) { return device.counters().timeouts; });
  out.by_device("device_errors_total", "Errors reported.",
                [](const auto& device) { return device.counters().errors; });
  out.by_device("device_unknown_variables", "Variables that show their placeholder.",
                [](const auto& device) {
                  int count = 0;
                  for (std::size_t index = 0; index < device.config().variables.size(); ++index)
                    count += device.lineup().is_good(index) ? 0 : 1;
                  return count;
                });
  out.by_device("device_unverified_conditions", "Conditions whose source may have said more.",
                [](const auto& device) { return device.playlist().unverified().size(); });
  out.declare("device_results_total", "Results of commands, by status.");
  for (const device::Device* device : plant.devices()) {
    const auto& counts = recent.of_device(device->name()).result_counts;
    for (std::size_t status = 0; status < counts.size(); ++status) {
      if (counts[status] == 0) continue;
      out.sample("device_results_total", *device,
                 fmt::format(",status=\"{}\"", name_of(static_cast<device::Status>(status))),
                 counts[status]);
    }
  }
  if (!plant.config().alarms.empty()) add_alarms(out, plant, recent);
  return out.take();
}

}  // namespace signgate::console
