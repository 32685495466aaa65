#include "device/dry_driver.hpp"

namespace signgate::device {

DryDriver::DryDriver(const config::Device& device, const config::Bus& bus, const Family& family)
    : lineup_(device),
      driver_(family.make_driver(
          {device, bus, lineup_, neighbours_, [] { return std::chrono::system_clock::now(); },
           [](const Error&) {}, [] {}, [](std::size_t, const logic::Reading&) {}})) {}

}  // namespace signgate::device
