#pragma once

#include "device/family.hpp"

namespace signgate::gateway {

/// Completes a device's entry, and reports what its model cannot do or must do differently.
void check_device(config::Device& device, const config::Bus& bus, const device::Family& family,
                  const std::vector<const config::Device*>& neighbours,
                  config::Diagnostics& diagnostics);

/// A driver without a wire, to ask about layout and looks.
class DryDriver {
 public:
  DryDriver(const config::Device& device, const config::Bus& bus, const device::Family& family);

  const device::Driver& operator*() const { return *driver_; }
  device::Driver* operator->() const { return driver_.get(); }

 private:
  device::Lineup lineup_;
  std::vector<device::Driver*> neighbours_;
  std::unique_ptr<device::Driver> driver_;
};

}  // namespace signgate::gateway
