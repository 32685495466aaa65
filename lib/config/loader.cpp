#include "config/loader.hpp"

#include <unistd.h>

#include <cstdlib>

#include "config/device_maps.hpp"
#include "config/protocol_finder.hpp"
#include "config/variable_scope.hpp"

namespace signgate::config {
namespace {

std::string host_name() {
  std::array<char, 65> name{};
  gethostname(name.data(), name.size() - 1);
  return is_valid_name(name.data()) ? name.data() : "signgate";
}

struct GatewayEntry {
  std::string id = host_name();
  std::optional<std::string> state_dir;
  std::optional<Duration> history = History().age;
  std::size_t history_mb = History().megabytes;

  Keys keys() {
    return {
        {id, param::text("id", "this gateway's name in topics")},
        {state_dir, param::text("state_dir", "where state is kept across restarts")},
        {history, duration("history", "how long the history keeps an event", 1min, 24h * 3650)
                      .or_word("off")},
        {history_mb, integer("history_mb", "the most that the history takes on disk, in megabytes",
                             1, 100'000)}};
  }
};

void read_gateway(const NodePtr& node, const std::filesystem::path& folder, Plant& plant,
                  Diagnostics& diagnostics) {
  GatewayEntry gateway;
  const Section section(node, gateway.keys(), "gateway", diagnostics);
  plant.id = gateway.id;
  if (!is_valid_name(plant.id)) section.error("id", "id takes letters, digits, '_', '-' and '.'");
  plant.state_dir = gateway.state_dir ? folder / *gateway.state_dir : default_state_dir();
  plant.state_dir_given = gateway.state_dir.has_value();
  if (gateway.history) plant.history = {*gateway.history, gateway.history_mb};
}

std::optional<SerialServer> read_serial_server(const std::string& port, const Section& bus) {
  constexpr std::array schemes{"tcp", "rfc2217", "tcp-listen",
                               "modbus-tcp"};  // in the order of the modes
  const std::size_t separator = port.find("://");
  const auto scheme = index_of(schemes, lower(port.substr(0, separator)));
  SerialServer server{.mode = static_cast<SerialServer::Mode>(scheme.value_or(0)),
                      .peer = bus.text("peer").value_or("")};
  const bool dials_in = server.mode == SerialServer::Mode::dials_in;
  if (bus.has("peer") && (!dials_in || !is_ip_address(server.peer)))
    bus.error("peer", "peer {}",
              dials_in ? "must be an IP address, not a name" : "is for a tcp-listen:// port");
  if (separator == std::string::npos) return std::nullopt;
  const std::string rest = port.substr(separator + 3);
  constexpr int modbus_port = 502;
  const auto address = read_host_port(rest.substr(0, rest.find_last_not_of('/') + 1),
                                      server.mode == SerialServer::Mode::modbus ? modbus_port : 0);
  if (!scheme || !address) {
    bus.error("port",
              "write a serial server as tcp://HOST:PORT, rfc2217://HOST:PORT or "
              "tcp-listen://ADDRESS:PORT, and Modbus TCP as modbus-tcp://HOST:502");
  } else if (dials_in && !is_ip_address(address->host)) {
    bus.error("port", "tcp-listen takes one of this computer's IP addresses, or 0.0.0.0 for all");
  }
  server.address = address.value_or(HostPort{});
  return server;
}

Bus read_bus(const Node::Entry& entry, const std::filesystem::path& folder,
             Diagnostics& diagnostics) {
  Bus bus{.name = entry.name, .at = entry.at};
  const Section section(entry.value, bus.keys(), "bus " + quote(entry.name), diagnostics);
  bus.baud_given = section.has("baud");
  bus.format_given = section.has("format");
  bus.tcp = read_serial_server(bus.port, section);
  if (!bus.tcp && section.is_valid("port") && bus.port.find('/') == std::string::npos) {
    section.error("port", "port must be a path such as /dev/ttyUSB0, or tcp://HOST:PORT");
  } else if (!bus.tcp && !bus.port.empty()) {
    bus.port = (folder / bus.port).lexically_normal();
  }
  if (!bus.tcp && !contains(standard_bauds, bus.wire.baud))
    section.error("baud", "{} is not a standard baud rate, such as 9600, 19200 or 38400",
                  bus.wire.baud);
  if (const auto wire = bus.wire.with_framing(section.text("format").value_or("8N1"))) {
    bus.wire = *wire;
  } else {
    section.error(
        "format",
        "format must be data bits (7, 8), parity (N, E, O) and stop bits (1, 2), such as 7E2");
  }
  bus.fingerprint = std::hash<std::string>()(dump(section.values()));
  return bus;
}

void check_plant_target_is_free(const Section& top) {
  for (const char* key : {"devices", "groups"}) {
    for (const Node::Entry& entry : top.named(key)) {
      if (entry.name != plant_target) continue;
      top.diagnostics().error(entry.at,
                              "beside top-level 'variables', 'alarms' or 'outputs', the name "
                              "'plant' stands for the whole "
                              "plant; choose another");
    }
  }
}

}  // namespace

Keys Bus::keys() {
  return {
      {port, param::text("port",
                         "a serial port's path, or tcp://, rfc2217://, tcp-listen:// or "
                         "modbus-tcp:// and HOST:PORT")
                 .required()},
      param::text("peer", "with tcp-listen, the only address that may dial in"),
      {wire.baud, integer("baud", "bits a second", 110, 921600)},
      param::text("format", "data bits, parity and stop bits, such as 7E2"),
      {response_timeout,
       duration("response_timeout", "the wait for a reply, from the request's last bit", 1ms, 60s)},
      {retries, integer("retries", "further attempts when there is no reply", 0, 10)},
      {gap, duration("gap", "silence before each frame", 0s, 2s)},
      {max_frame_time, duration("max_frame_time",
                                "the longest that a write of values may hold the wire", 10ms, 10s)},
      {all_listed,
       boolean("all_listed",
               "every sign on this wire is in this file, so shared values may be broadcast")},
      {echo, boolean("echo", "the adapter hears its own bytes")},
      {rs485, boolean("rs485", "have the kernel switch the RS-485 driver")},
      {heartbeat, duration("heartbeat", "the longest silence for InView and Alpha Industrial signs",
                           50ms, 2500ms)
                      .or_word("off")},
  };
}

Keys Plant::keys() {
  using shape::by_name;
  using shape::of;
  const Shape devices = by_name({.name = "device"});  // its keys depend on the families
  return {
      nested("gateway", "this gateway's name and state", of<GatewayEntry>()),
      nested("mqtt", "the broker", of<Mqtt>()),
      nested("http", "the console and the metrics", of<Http>()),
      nested("sparkplug", "this gateway as a Sparkplug B edge node", of<Sparkplug>()),
      nested("home_assistant", "MQTT discovery for Home Assistant", of<HomeAssistant>()),
      nested("buses", "serial ports and serial servers, by name", by_name(of<Bus>())),
      nested("protocols", "the frames of further displays, by name", by_name({.name = "protocol"})),
      nested("schedules", "shifts and their breaks, by name", by_name(of<Schedule>())),
      nested("variables", "values that any sign may use, by name",
             by_name(of<Variable>("variable"))),
      nested("alarms", "tables of faults, by name", by_name(of<AlarmTable>())),
      nested("outputs", "states for lights, horns and other systems, by name",
             by_name(of<Output>())),
      nested("maps", "reusable parts of devices, by name", devices),
      {param::structure("devices", "signs and controllers, by name").required(), devices},
      nested("groups", "lists of devices that take commands together",
             by_name(shape::one_or_list(shape::types({"string", "integer"})))),
      param::text("encoding", "this file's code page, such as windows-1250, if it is not Unicode"),
  };
}

std::filesystem::path default_state_dir() {
  const auto variable = [](const char* name) {
    const char* value = std::getenv(name);
    return std::string(value != nullptr ? value : "");
  };
  if (const std::string given = variable("STATE_DIRECTORY"); !given.empty())
    return split(given, ':').front();
  if (const std::string xdg = variable("XDG_STATE_HOME"); !xdg.empty()) return xdg + "/signgate";
  if (const std::string home = variable("HOME"); !home.empty())
    return home + "/.local/state/signgate";
  return service_state_dir;
}

Plant read_plant(ByteView content, const std::filesystem::path& file, PlantFiles& files,
                 Models& models, Diagnostics& diagnostics) {
  Plant plant;
  SizeLimit size(diagnostics);
  const NodePtr root = read_yaml(content, file.string(), size, diagnostics);
  if (!root) return plant;
  const std::filesystem::path folder = file.parent_path();
  const Section top(root, Plant::keys(), "the plant file", diagnostics);
  read_gateway(top.node("gateway"), folder, plant, diagnostics);
  plant.mqtt = read_mqtt(top.node("mqtt"), plant.id, folder, diagnostics);

  plant.http = read_http(top.node("http"), folder, host_name(), diagnostics);
  plant.sparkplug = read_sparkplug(top.node("sparkplug"), diagnostics);
  plant.home_assistant = read_home_assistant(top.node("home_assistant"), diagnostics);

  constexpr std::size_t most_buses = 1000;
  constexpr std::size_t most_devices = 10'000;
  const auto buses = top.named("buses");
  const auto devices = top.named("devices");
  if (buses.size() > most_buses || devices.size() > most_devices) {
    top.error("", "a plant takes at most {} buses and {} devices", most_buses, most_devices);
    return plant;
  }
  for (const Node::Entry& entry : buses) {
    Bus bus = read_bus(entry, folder, diagnostics);
    for (const Bus& other : plant.buses) {
      if (other.port == bus.port && !bus.port.empty()) {
        diagnostics.error(bus.at, "bus {} has this port already; put the devices on one bus",
                          quote(other.name));
      }
    }
    plant.buses.push_back(std::move(bus));
  }
  ProtocolFinder protocols(top, models, folder, files, size);
  DeviceMaps maps(top, folder, files, size);
  // Writing the maps out is quick beside reading the devices, so the size is known first.
  for (const Node::Entry& entry : devices) {
    protocols.find_model_of(*maps.expand(entry));
    if (size.is_exceeded()) return plant;
  }
  size.start_over();
  plant.schedules = read_schedules(top);
  PlantScope plant_scope{plant.schedules, diagnostics};
  if (const NodePtr tables = top.node("alarms"))
    plant_scope.alarm_tables = names_in(tables->entries);
  VariableScope top_level(plant.variables, plant_scope);
  read_variables(top.named("variables"), top_level);
  plant.outputs = read_outputs(top, top_level);
  plant_scope.add(plant.variables);
  plant.alarms = read_alarm_tables(top, plant_scope, folder, files);
  for (const Node::Entry& entry : devices)
    plant.devices.push_back(read_device({entry.name, entry.at, maps.expand(entry)},
                                        models.catalog(), plant.alarms, plant_scope));
  plant.alarm_filters = std::move(plant_scope.alarm_filters);
  plant.groups = read_groups(top, plant.devices);
  check_sparkplug_names(plant, diagnostics);
  keep_named_columns(plant, diagnostics);
  if (plant.has_own_parts()) check_plant_target_is_free(top);
  return plant;
}

void for_each_source(const Plant& plant, const std::function<void(const Source&)>& visit_one) {
  const auto visit = [&](const Source& source) {
    visit_one(source);
    if (const auto& online = source.decoding().online) visit_one(online->source);
  };
  for (const Variable& variable : plant.variables) for_each_source(variable, visit);
  for (const AlarmTable& table : plant.alarms) {
    for (const AlarmSource& entry : table.sources) visit(entry.source);
    for (const Variable& field : table.live_fields) visit(field.source);
    for (const AlarmButton& button : table.buttons) visit(button.press.source);
  }
  for (const Output& output : plant.outputs) {
    if (output.when) for_each_source(*output.when, visit);
  }
  for (const Device& device : plant.devices) for_each_source(device, visit);
}

}  // namespace signgate::config
