#include <algorithm>
#include "check/checks.hpp"
#include "protocol/definition.hpp"

namespace signgate::check {
namespace {

using Devices = std::vector<config::Device*>;

/// Nothing if they can share the bus. Only protocols that are written in YAML do with others.
std::optional<std::string> why_apart(const device::Family& first, const device::Family& second,
                                     const config::Bus& bus) {
  const bool are_declared = first.definition && second.definition;
  if (&first == &second || (are_declared && bus.is_modbus_tcp())) return std::nullopt;
  if (first.wire.framing() != second.wire.framing() && !(are_declared && bus.format_given))
    return fmt::format("one talks {} and the other {}", first.wire.framing(),
                       second.wire.framing());
  if (!are_declared)
    return "their protocols differ, and each would take the other's frames for damaged ones of its "
           "own";
  if (first.wire.baud != second.wire.baud && !bus.baud_given)
    return fmt::format("one talks at {} baud and the other at {}, and the bus gives no 'baud'",
                       first.wire.baud, second.wire.baud);
  return std::nullopt;
}

/// False if one of them cannot keep its address.
bool check_addresses(const config::Device& device, const config::Device& other,
                     config::Diagnostics& diagnostics) {
  const auto& definition = device.family->definition;
  if (device.address != other.address || (definition && !definition->has_address())) return true;
  const auto is_modbus = [](const config::Device& it) {
    return it.is_on_modbus_tcp || it.family->modbus == device::Modbus::rtu_and_tcp;
  };
  const config::Position& at = device.position_of("address");
  if (device.family == other.family || (is_modbus(device) && is_modbus(other))) {
    diagnostics.error(at, "{} has address {} on this bus already; give each device its own",
                      quote(other.name), *other.address);
    return false;
  }
  diagnostics.warn(at, "{} has address {} too; if their frames look alike, each takes the other's",
                   quote(other.name), *other.address);
  return true;
}

/// Returns the devices that can stay on the bus.
Devices check_bus_sharing(const Devices& devices, const config::Bus& bus,
                          config::Diagnostics& diagnostics) {
  const config::Device& first = *devices.front();
  Devices kept;
  for (config::Device* device : devices) {
    device->is_on_modbus_tcp = bus.is_modbus_tcp();
    const config::Position& at = device->position_of("bus");
    const auto can_be_told_from = [&](const config::Device* other) {
      return check_addresses(*device, *other, diagnostics);
    };
    if (bus.is_modbus_tcp() && device->family->modbus == device::Modbus::none) {
      diagnostics.error(at, "{} does not speak Modbus TCP; write the port as tcp://HOST:PORT",
                        device->model);
    } else if (const auto why = why_apart(*first.family, *device->family, bus)) {
      diagnostics.error(at, "{} cannot share a bus with {} ({}): {}; give it a port of its own",
                        device->model, quote(first.name), first.model, *why);
    } else if (first.family->needs_own_port && device != &first) {
      diagnostics.error(at,
                        "{} has an RS-232 port, one device to a cable; give {} a port of its own",
                        device->model, quote(device->name));
    } else if (std::ranges::all_of(kept, can_be_told_from)) {
      kept.push_back(device);
    }
  }
  return kept;
}

/// On Modbus RTU, a silence of three and a half characters is what ends a frame.
Duration least_gap(const device::Family& family, const config::Bus& bus) {
  if (family.modbus != device::Modbus::rtu_and_tcp || bus.is_modbus_tcp()) return 0s;
  return std::max<Duration>(bus.wire.time_of(7) / 2, 1750us);
}

void complete_bus(config::Bus& bus, const Devices& devices, config::Diagnostics& diagnostics) {
  const device::Family& family = *devices.front()->family;
  if (family.baud_must_be_given && !bus.baud_given) {
    diagnostics.error(bus.at, "bus {} needs 'baud': the manual for {} does not give one",
                      quote(bus.name), family.name);
  }
  const int baud = bus.baud_given ? bus.wire.baud : family.wire.baud;
  if (!bus.format_given) bus.wire = family.wire;
  bus.wire.baud = baud;
  Duration longest_timeout{};
  for (const config::Device* device : devices) {
    const device::Family& own = *device->family;
    longest_timeout = std::max(longest_timeout, own.response_timeout);
    bus.gap = std::max(bus.gap, least_gap(own, bus));
    if (own.wire.data_bits > bus.wire.data_bits && !own.fits_seven_bits &&
        (&own == &family || own.definition))
      diagnostics.error(bus.at, "{} needs 8 data bits; use format {}", own.name,
                        own.wire.framing());
  }
  bus.response_timeout = bus.response_timeout.value_or(longest_timeout);
  if (family.heartbeat.empty()) bus.heartbeat.reset();
  if (bus.heartbeat && *bus.response_timeout > 2500ms) {
    diagnostics.warn(bus.at, "while the bus waits {} for a reply, its signs miss the heartbeat",
                     format_duration(*bus.response_timeout));
  }
  bus.fingerprint ^= std::hash<std::string>()(fmt::format(
      "{} {} {} {} {} {}", family.definition ? "" : family.name, bus.port, bus.wire.baud,
      bus.wire.framing(), bus.response_timeout->count(), bus.gap.count()));
}

}  // namespace

void check_bus(config::Bus& bus, const Devices& all, DeviceCheck& device_check,
               config::Diagnostics& diagnostics) {
  if (all.empty()) {
    bus.fingerprint = 0;
    return;
  }
  complete_bus(bus, all, diagnostics);
  const Devices devices = check_bus_sharing(all, bus, diagnostics);
  std::vector<device::Driver::Demand> demands;
  for (config::Device* device : devices) {
    std::vector<const config::Device*> neighbours(devices.begin(), devices.end());
    std::erase(neighbours, device);
    demands.push_back(device_check.check(*device, bus, neighbours));
    device->fingerprint ^= std::hash<std::string>()(device->family_options.text() +
                                                    format_duration(device->neighbours_pause));
  }
  if (!diagnostics.ok()) return;
  devices.front()->family->share_wire(devices, bus);
  check_load(load_of(bus, demands), bus, {devices.begin(), devices.end()}, diagnostics);
}

}  // namespace signgate::check
