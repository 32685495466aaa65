
#include "families/titan/driver.hpp"
#include "families/titan/simulator.hpp"

namespace signgate::titan {
namespace {

void check_points(config::Device& device, config::Diagnostics& diagnostics) {
  const auto poll = options_of(device).poll_contacts;
  for (config::Point& point : device.points) {
    if (!contact_at(point.address))
      diagnostics.error(point.at, "a Titan's points are contact0 to contact7, not {}",
                        quote(point.address));
    if (point.writable)
      diagnostics.error(point.at, "a contact is an input, so it cannot be writable");
    if (device.broadcast)
      diagnostics.error(point.at, "a broadcast cannot be read; give the sign's own address");
  }
  for (int contact = 0; contact < 8 && poll && !device.broadcast; ++contact) {
    const std::string name = fmt::format("contact{}", contact);
    if (!index_named(device.points, name) && !index_named(device.variables, name))
      device.points.push_back({name, device.at, name, poll});
  }
  for (config::Point& point : device.points) point.type = config::Point::Type::bit;
}

void check(config::Device& device, const std::vector<const config::Device*>& neighbours,
           config::Diagnostics& diagnostics) {
  check_points(device, diagnostics);
  // A repaint is one short frame here, and the only cure for a power cut between two polls.
  if (!device.gives("repaint_every")) device.repaint_every = 10s;
  const config::Size size = device.size.value_or(usual_size);
  if (size.width % 32 != 0 || size.width > 256 || size.height % 8 != 0 || size.height > 32) {
    diagnostics.error(device.position_of("size"),
                      "a Titan is 32-256 pixels wide in steps of 32, and 8, 16, 24 or 32 high");
  }
  if (const auto format = options_of(device).format;
      device.size && format && lines_of(*format, size.height).empty()) {
    diagnostics.error(device.position_of("format"), "format {} needs a higher panel than {} pixels",
                      *format, size.height);
  }
  if (device.broadcast && !neighbours.empty()) {
    diagnostics.error(device.position_of("address"),
                      "a Titan holds one text, so a broadcast would replace {}'s; use a group",
                      quote(neighbours.front()->name));
  }
}

}  // namespace

/// London Electronics Titan message displays.
device::Family family() {
  return {
      .name = "Titan",
      .models = {"titan"},
      .has_points = true,
      .defaults = config::FamilyOptions::of<Options>(),
      .commands = commands(),
      .wire = {38400},
      .response_timeout = 200ms,
      .addresses = {.first = 1, .last = 247, .usual = 1, .broadcast = broadcast_address},
      .one_way_key = "address: broadcast",
      .too_long_advice = "shorten it, or raise 'longest_message'",
      .check = check,
      .make_driver = device::maker<Driver>,
      .make_simulator = device::maker<Simulator>,
      .verify = verify,
  };
}

}  // namespace signgate::titan
