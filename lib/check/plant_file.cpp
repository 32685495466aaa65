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

/// A display that is on no bus.
void check_wireless(config::Device& device, const config::Plant& plant, DeviceCheck& device_check,
                    std::map<std::string, std::string>& names_by_topic,
                    config::Diagnostics& diagnostics) {
  const bool is_screen = device.family->reach == device::Reach::browser;
  if (!device.bus.empty()) {
    diagnostics.error(device.position_of("bus"), "{} is {}, so it has no bus", device.model,
                      is_screen ? "a page in a browser" : "driven over MQTT");
  }
  if (is_screen && !plant.http)
    diagnostics.warn(device.at, "no browser can show this screen until the file has 'http'");
  check_address(device, diagnostics);
  device_check.check(device, config::Bus(), {});
  if (!device.topics) return;
  const auto [owner, is_first] = names_by_topic.emplace(device.topics->sent.front(), device.name);
  if (!is_first) {
    diagnostics.error(device.at, "{} has the topic {} already; give each display its own 'id'",
                      quote(owner->second), quote(owner->first));
  }
}

void check_display_topics(const config::Plant& plant,
                          const std::map<std::string, std::string>& names_by_topic,
                          config::Diagnostics& diagnostics) {
  for_each_source(plant, [&](const config::Source& source) {
    const std::string* name = find_in(names_by_topic, source.topic);
    if (has_wildcard(source.topic)) {
      for (const auto& [topic, device] : names_by_topic) {
        if (filter_covers(source.topic, topic)) name = &device;
      }
    }
    if (name != nullptr)
      diagnostics.error(source.at,
                        "the gateway writes {}'s texts to this topic, so it would read its own",
                        quote(*name));
  });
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
                             config::PlantFiles& files, const families::Registry& given,
                             config::Diagnostics& diagnostics) {
  const auto known = std::make_shared<families::Registry>(given);
  config::Plant plant = config::read_plant(content, file, files, *known, diagnostics);
  plant.registry = known;

  DeviceCheck device_check(plant, diagnostics);
  std::map<std::string, Devices> by_bus;
  std::map<std::string, std::string> names_by_topic;
  for (config::Device& device : plant.devices) {
    device.family = known->of_model(device.model);
    if (device.family != nullptr && device.family->reach != device::Reach::bus) {
      check_wireless(device, plant, device_check, names_by_topic, diagnostics);
    } else if (!device.gives("bus")) {
      if (device.family != nullptr)
        diagnostics.error(device.at, "device {} needs 'bus': the name of the bus that it is on",
                          quote(device.name));
    } else if (!index_named(plant.buses, device.bus)) {
      diagnostics.error(device.position_of("bus"), "unknown bus {}; {}", quote(device.bus),
                        plant.buses.empty() ? "the plant file needs 'buses'"
                                            : suggest(device.bus, names_in(plant.buses)));
    } else if (device.family != nullptr) {
      check_address(device, diagnostics);
      by_bus[device.bus].push_back(&device);
    }
  }
  for (config::Bus& bus : plant.buses) check_bus(bus, by_bus[bus.name], device_check, diagnostics);
  check_display_topics(plant, names_by_topic, diagnostics);
  check_point_sources(plant, diagnostics);
  if (diagnostics.ok()) check_outputs(plant, diagnostics);
  check_subscription_cap(plant, diagnostics);
  check_console(plant, diagnostics);
  for (const config::AlarmTable& table : plant.alarms) {
    if (diagnostics.ok()) check_reach(table, plant, diagnostics);
  }
  for (const auto& filter : plant.alarm_filters) {
    if (diagnostics.ok()) check_filter(*filter, plant, diagnostics);
  }
  return plant;
}

}  // namespace

config::Plant load_plant(ByteView content, const std::filesystem::path& file,
                         config::Diagnostics& diagnostics, const families::Registry* known) {
  config::PlantFiles files;
  return read_and_check(content, file, files, known != nullptr ? *known : families::Registry(),
                        diagnostics);
}

config::Plant load_plant_file(const std::filesystem::path& file, config::PlantFiles& files,
                              config::Diagnostics& diagnostics) {
  const config::Position start{std::make_shared<const std::string>(file.string())};
  try {
    const auto content = files.read_any(file, config::max_file_size);
    if (content) return read_and_check(*content, file, files, {}, diagnostics);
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
