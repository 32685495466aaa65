#pragma once

#include "device/family.hpp"

namespace signgate::device {

/// A driver without a wire, to ask about layout and looks.
class DryDriver {
 public:
  DryDriver(const config::Device& device, const config::Bus& bus)
      : lineup_(device),
        wire_{bus},
        driver_(device.family->make_driver(
            {device, lineup_, &wire_, [] { return std::chrono::system_clock::now(); },
             [](const Error&) {}, [] {}, [](std::size_t, const logic::Reading&) {}})) {}

  const Driver& operator*() const { return *driver_; }
  Driver* operator->() const { return driver_.get(); }
  Step probe() const { return dynamic_cast<WireDriver&>(*driver_).probe(); }

 private:
  Lineup lineup_;
  Wire wire_;
  std::unique_ptr<Driver> driver_;
};

}  // namespace signgate::device
