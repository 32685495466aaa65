#pragma once

#include "check/variable_check.hpp"
#include "device/family.hpp"

namespace signgate::check {

/// Goes through the devices of one plant file.
class DeviceCheck {
 public:
  DeviceCheck(const config::Plant& plant, config::Diagnostics& diagnostics)
      : plant_(plant), diagnostics_(diagnostics) {}

  /// Completes a device's entry, and reports what its model cannot do or must do differently.
  /// Returns what it asks of the wire, unless the file has errors.
  device::Driver::Demand check(config::Device& device, const config::Bus& bus,

                               const std::vector<const config::Device*>& neighbours);

 private:
  void check_alarm_texts(const device::Driver& driver, const device::Family& family);

  const config::Plant& plant_;
  config::Diagnostics& diagnostics_;
  VariableCheck variables_;
  std::map<std::pair<std::string, text::Charset>, std::vector<logic::Alarm>> samples_by_table_;
};

/// Warns of a table, or a row of it, that no sign shows.
void check_reach(const config::AlarmTable& table, const config::Plant& plant,
                 config::Diagnostics& diagnostics);

}  // namespace signgate::check
