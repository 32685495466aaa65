#include "check/plant_file.hpp"

#include "check/checks.hpp"
#include "config/loader.hpp"
#include "config/yaml_reader.hpp"
#include "families/registry.hpp"

namespace signgate::check {
namespace {

using Devices = std::vector<config::Device*>;

void check_address(config::Device& device, config::Diagnostics& diagnostics) {
  const device::Family::Addresses& range = device.family->addresses;
  const config::Position& at = device.position_of("address");
  if (device.address && device.address == range.broadcast) device.broadcast = true;
  if (device.broadcast) {
    if (!range.broadcast)
      diagnostics.error(at, "{} has no write-only broadcast; give an address from {} to {}",
                        device.model, range.first, range.last);
    device.address = range.broadcast.value_or(range.usual);
    return;
  }
  device.address = device.address.value_or(range.usual);
  if (*device.address < range.first || *device.address > range.last) {
    diagnostics.error(at, "address {} is outside {}-{} for {}", *device.address, range.first,
                      range.last, device.model);
    device.address = range.usual;
  }
}

std::string why_apart(const device::Family& first, const device::Family& second) {
  if (first.wire.framing() != second.wire.framing())
    return fmt::format("one talks {} and the other {}", first.wire.framing(),
                       second.wire.framing());
  return "their protocols differ, and each would take the other's frames for damaged ones of its "
         "own";
}

/// Returns the devices that can stay on the bus.
Devices check_bus_sharing(const Devices& devices, config::Diagnostics& diagnostics) {
  const config::Device& first = *devices.front();
  const device::Family& family = *first.family;
  Devices kept;
  std::map<int, const config::Device*> by_address;
  for (config::Device* device : devices) {
    const device::Family& own = *device->family;
    if (&own != &family) {
      diagnostics.error(device->position_of("bus"),
                        "{} cannot share a bus with {} ({}): {}; give it a port of its own",
                        device->model, quote(first.name), first.model, why_apart(family, own));
    } else if (family.needs_own_port && device != &first) {
      diagnostics.error(device->position_of("bus"),
                        "{} has an RS-232 port, one device to a cable; give {} a port of its own",
                        device->model, quote(device->name));
    } else if (const auto owner = by_address.find(*device->address); owner != by_address.end()) {
      diagnostics.error(device->position_of("address"),
                        "{} has address {} on this bus already; give each device its own",
                        quote(owner->second->name), owner->first);
    } else {
      by_address[*device->address] = device;
      kept.push_back(device);
    }
  }
  return kept;
}

void complete_bus(config::Bus& bus, const device::Family& family,
                  config::Diagnostics& diagnostics) {
  if (family.baud_must_be_given && !bus.baud_given) {
    diagnostics.error(bus.at, "bus {} needs 'baud': the manual for {} does not give one",
                      quote(bus.name), family.name);
  }
  const int baud = bus.baud_given ? bus.wire.baud : family.wire.baud;
  if (!bus.format_given) bus.wire = family.wire;
  bus.wire.baud = baud;
  bus.response_timeout = bus.response_timeout.value_or(family.response_timeout);
  if (family.heartbeat.empty()) bus.heartbeat.reset();
  if (bus.heartbeat && *bus.response_timeout > 2500ms) {
    diagnostics.warn(bus.at, "while the bus waits {} for a reply, its signs miss the heartbeat",
                     format_duration(*bus.response_timeout));
  }
  if (family.wire.data_bits > bus.wire.data_bits && !family.fits_seven_bits) {
    diagnostics.error(bus.at, "{} needs 8 data bits; use format {}", family.name,
                      family.wire.framing());
  }
  bus.fingerprint ^= std::hash<std::string>()(family.name + bus.port);
}

void check_bus(config::Bus& bus, const Devices& all, DeviceCheck& device_check,
               config::Diagnostics& diagnostics) {
  if (all.empty()) {
    bus.fingerprint = 0;
    return;
  }
  const device::Family& family = *all.front()->family;
  complete_bus(bus, family, diagnostics);
  const Devices devices = check_bus_sharing(all, diagnostics);
  std::vector<device::Driver::Demand> demands;
  for (config::Device* device : devices) {
    std::vector<const config::Device*> neighbours(devices.begin(), devices.end());
    std::erase(neighbours, device);
    demands.push_back(device_check.check(*device, bus, neighbours));
    device->fingerprint ^= std::hash<std::string>()(device->family_options.text() +
                                                    format_duration(device->neighbours_pause));
  }
  if (diagnostics.ok())
    check_load(load_of(bus, demands), bus, {devices.begin(), devices.end()}, diagnostics);
}

void check_point_sources(const config::Plant& plant, config::Diagnostics& diagnostics) {
  Words points;
  for (const config::Device& device : plant.devices) {
    for (const config::Point& point : device.points) {
      if (point.poll) points.push_back(device.name + "." + point.name);
    }
  }
  std::ranges::sort(points);
  const auto check = [&](const config::Source& source) {
    if (source.point.empty() || std::ranges::binary_search(points, source.point)) return;
    diagnostics.error(source.at, "no polled point is named {}; write it as device.point; {}",
                      quote(source.point), suggest(source.point, points));
  };
  for_each_source(plant, check);
}

config::Plant read_and_check(ByteView content, const std::filesystem::path& file,
                             config::PlantFiles& files, config::Diagnostics& diagnostics) {
  const auto known = std::make_shared<families::Registry>();
  config::Plant plant = config::read_plant(content, file, files, known->catalog(), diagnostics);
  plant.registry = known;
  std::map<std::string, Devices> by_bus;
  for (config::Device& device : plant.devices) {
    device.family = known->of_model(device.model);
    if (!index_named(plant.buses, device.bus)) {
      if (!device.bus.empty()) {
        diagnostics.error(device.position_of("bus"), "unknown bus {}; {}", quote(device.bus),
                          suggest(device.bus, names_in(plant.buses)));
      }
    } else if (device.family != nullptr) {
      check_address(device, diagnostics);
      by_bus[device.bus].push_back(&device);
    }
  }
  DeviceCheck device_check(plant, diagnostics);
  for (config::Bus& bus : plant.buses) check_bus(bus, by_bus[bus.name], device_check, diagnostics);
  check_point_sources(plant, diagnostics);
  check_subscription_cap(plant, diagnostics);
  for (const config::AlarmTable& table : plant.alarms) {
    if (diagnostics.ok()) check_reach(table, plant, diagnostics);
  }
  return plant;
}

}  // namespace

config::Plant load_plant(ByteView content, const std::filesystem::path& file,
                         config::Diagnostics& diagnostics) {
  config::PlantFiles files;
  return read_and_check(content, file, files, diagnostics);
}

config::Plant load_plant_file(const std::filesystem::path& file, config::PlantFiles& files,
                              config::Diagnostics& diagnostics) {
  const config::Position start{std::make_shared<const std::string>(file.string())};
  try {
    const auto content = files.read_any(file, config::max_file_size);
    if (content) return read_and_check(*content, file, files, diagnostics);
    diagnostics.error(start, "{}", content.error().message);
  } catch (const std::bad_alloc&) {
    diagnostics.error(start, "there is not enough memory to read it");
  } catch (const std::exception& error) {
    // On a reload, whatever went wrong must leave the old file running.
    diagnostics.error(start, "it cannot be read: {}", escaped(error.what()));
  }
  return {};
}

}  // namespace signgate::check
