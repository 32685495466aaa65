#include "device/dry_driver.hpp"

namespace signgate::device {

DryDriver::DryDriver(const config::Device& device, const config::Bus& bus)
    : lineup_(device),
      wire_{bus},
      driver_(device.family->make_driver(
          {device, lineup_, &wire_, [] { return std::chrono::system_clock::now(); },
           [](const Error&) {}, [] {}, [](std::size_t, const logic::Reading&) {}})) {}

}  // namespace signgate::device
