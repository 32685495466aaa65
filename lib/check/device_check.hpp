#pragma once

#include "check/alarm_check.hpp"
#include "check/variable_check.hpp"

namespace signgate::check {

/// Goes through the devices of one plant file.
class DeviceCheck {
 public:
  DeviceCheck(const config::Plant& plant, config::Diagnostics& diagnostics)
      : plant_(plant), diagnostics_(diagnostics), alarm_texts_(plant) {}

  /// Completes a device's entry, and reports what its model cannot do or must do differently.
  /// Returns what it asks of the wire, unless the file has errors.
  device::Driver::Demand check(config::Device& device, const config::Bus& bus,
                               const device::Family& family,
                               const std::vector<const config::Device*>& neighbours);

 private:
  const config::Plant& plant_;
  config::Diagnostics& diagnostics_;
  VariableCheck variables_;
  AlarmTextCheck alarm_texts_;
};

}  // namespace signgate::check
