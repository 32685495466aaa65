
#include "families/ald118/driver.hpp"
#include "families/ald118/simulator.hpp"

namespace signgate::ald118 {
namespace {

void check(config::Device& device, const std::vector<const config::Device*>& neighbours,
           config::Diagnostics& diagnostics) {
  if (device.address == 0 && !neighbours.empty()) {
    diagnostics.error(device.position_of("address"),
                      "every ALD118 answers address 0, so it is only for a display alone on its "
                      "bus; give its DIP switch address");
  }
  if (device.gives("brightness") && device.gives("intensity"))
    diagnostics.error(device.position_of("brightness"), "give either 'brightness' or 'intensity'");
  if (device.size && device.size->width > 255)
    diagnostics.error(device.position_of("size"), "an ALD118 is at most 255 pixels wide");
}

}  // namespace

device::Family family() {
  return {
      .name = "ALD118",
      .models = {"ald118"},
      .can_dim = true,
      .defaults = config::FamilyOptions::of<Options>(),
      .commands = commands(),
      .baud_must_be_given = true,
      .response_timeout = 1s,
      .addresses = {.first = 0, .last = 254, .usual = 0, .anyone = 0},
      .check = check,
      .make_driver = device::maker<Driver>,
      .make_simulator = device::maker<Simulator>,
      .verify = verify,
  };
}

}  // namespace signgate::ald118
