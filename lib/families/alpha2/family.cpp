
#include "families/alpha2/driver.hpp"
#include "families/alpha2/simulator.hpp"

namespace signgate::alpha2 {
namespace {

void check(config::Device& device, const std::vector<const config::Device*>& /*neighbours*/,
           config::Diagnostics& diagnostics) {
  std::map<int, Address::Kind> words;
  for (config::Point& point : device.points) {
    const auto address = read_address(point.address);
    if (!address) {
      if (!point.address.empty()) diagnostics.error(point.at, "{}", address.error().message);
      continue;
    }
    point.address = address->name;
    point.type = address->kind == Address::Kind::bit    ? config::Point::Type::bit
                 : address->kind == Address::Kind::word ? config::Point::Type::number
                                                        : config::Point::Type::text;
    if (point.writable && !address->writable)
      diagnostics.error(point.at, "{} can only be read; remove 'writable'", address->name);
    if (address->code == 0x69 &&
        words.emplace(address->number, address->kind).first->second != address->kind) {
      diagnostics.error(
          point.at,
          "CW{0} and TS{0} are the same place; the program makes it a word or a time switch",
          address->number);
    }
  }
}

}  // namespace

/// The Mitsubishi α2 controller.
device::Family family() {
  return {
      .name = "Mitsubishi α2",
      .models = {"mitsubishi-alpha2"},
      .is_sign = false,
      .has_points = true,
      .defaults = config::FamilyOptions::of<Options>(),
      .commands = commands(),
      .wire = {9600},
      .response_timeout = 2600ms,  // for each of a reply's two stages
      .addresses = {.first = 0, .last = 15, .usual = 0},
      .needs_own_port = true,
      .check = check,
      .make_driver = device::maker<Driver>,
      .make_simulator = device::maker<Simulator>,
      .verify = verify,
  };
}

}  // namespace signgate::alpha2
