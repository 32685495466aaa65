#pragma once

#include <filesystem>

#include "base/broker_access.hpp"
#include "base/wire_format.hpp"
#include "config/alarm_table.hpp"
#include "config/http.hpp"
#include "config/output.hpp"
#include "config/schedule.hpp"

namespace signgate::families {
class Registry;
}

// The plant file as plain data. Its YAML becomes a tree of nodes, the devices' maps are written
// out, and each struct then takes its own mapping through its keys(). A reader reports what is
// wrong and goes on, so that one run lists all errors.
namespace signgate::config {

struct Mqtt {
  BrokerAccess session;
  std::string prefix;
  Duration lost_after = 5s;
  int qos = 0;
  bool persistent_session = true;
  std::optional<std::size_t> max_subscriptions;
  Position max_subscriptions_at;

  Keys keys();

  // The gateway's own topics that are no device's.
  std::string status_topic() const { return prefix + "/status"; }
  std::string sync_topic() const { return prefix + "/sync"; }
  std::string watch_topic() const { return prefix + "/watch"; }
  std::string frames_topic() const { return prefix + "/frames"; }
  std::string set_filter() const { return prefix + "/+/set/#"; }
  std::string command_filter() const { return prefix + "/+/cmd/#"; }
};

/// What the file leaves out is filled in from the devices' family when the plant is checked.
struct Bus {
  std::string name;
  Position at;
  std::string port;
  std::optional<SerialServer> tcp;
  WireFormat wire;
  bool baud_given = false;
  bool format_given = false;
  std::optional<Duration> response_timeout;
  int retries = 2;
  Duration gap = 0s;
  std::optional<Duration> max_frame_time;
  bool all_listed = false;
  bool echo = false;
  bool rs485 = false;
  std::optional<Duration> heartbeat = 500ms;
  std::size_t fingerprint = 0;

  Keys keys();
  bool is_modbus_tcp() const { return tcp && tcp->mode == SerialServer::Mode::modbus; }
  /// "9600 8N1"
  std::string line_settings() const {
    return is_modbus_tcp() ? "Modbus TCP" : fmt::format("{} {}", wire.baud, wire.framing());
  }
};

struct EdgeNode {
  std::string group;
  std::string node;

  bool operator==(const EdgeNode&) const = default;
};

struct Sparkplug {
  std::optional<EdgeNode> edge_node;
  std::string primary_host;  // may be empty
  bool request_rebirth = true;

  Keys keys();
};

struct HomeAssistant {
  bool discovery = false;
  std::string prefix = "homeassistant";

  Keys keys() {
    return {{discovery, boolean("discovery", "announce the devices")},
            {prefix, param::text("prefix", "the discovery prefix")}};
  }
};

struct Group {
  std::string name;
  Words members;
};

/// Stands for the whole plant where a device's name does, unless a device or a group has it.
inline constexpr std::string_view plant_target = "plant";

struct History {
  Duration age = 90 * 24h;
  std::size_t megabytes = 100;
};

struct Plant {
  std::string id;
  std::filesystem::path state_dir;
  bool state_dir_given = false;
  std::optional<History> history;
  Mqtt mqtt;
  std::optional<Http> http;
  Sparkplug sparkplug;
  std::optional<std::string> home_assistant;  // the discovery prefix, if discovery is on
  std::vector<Schedule> schedules;
  Variables variables{.of_plant = true};
  std::vector<AlarmTable> alarms;
  std::vector<std::shared_ptr<const AlarmFilter>> alarm_filters;  // of all conditions and counts
  std::vector<Output> outputs;
  std::vector<Bus> buses;
  std::vector<Device> devices;
  std::vector<Group> groups;
  std::shared_ptr<const families::Registry> registry;  // once the file has been checked

  static Keys keys();

  std::filesystem::path history_file() const { return state_dir / (id + ".history.db"); }
  /// Whether it has anything that `plant` topics stand for.
  bool has_own_parts() const { return !variables.empty() || !alarms.empty() || !outputs.empty(); }
};

/// Those of its variables, alarm tables, outputs and devices, and those that say whether these are
/// online.
void for_each_source(const Plant& plant, const std::function<void(const Source&)>& visit_one);

// The readers of its parts.
Mqtt read_mqtt(const NodePtr& node, const std::string& gateway_id,
               const std::filesystem::path& folder, Diagnostics& diagnostics);

Sparkplug read_sparkplug(const NodePtr& node, Diagnostics& diagnostics);

/// The discovery prefix, if discovery is on.
std::optional<std::string> read_home_assistant(const NodePtr& node, Diagnostics& diagnostics);

/// Warns of ids and metric names that differ only in case.
void check_sparkplug_names(const Plant& plant, Diagnostics& diagnostics);

/// With their patterns and the groups in them written out as devices.
std::vector<Group> read_groups(const Section& top, const std::vector<Device>& devices);

}  // namespace signgate::config
