#pragma once

#include "device/family.hpp"

namespace signgate::gateway {

/// Completes a device's entry, and reports what its model cannot do or must do differently.
void check_device(config::Device& device, const config::Bus& bus, const device::Family& family,
                  const std::vector<const config::Device*>& neighbours, const config::Plant& plant,
                  config::Diagnostics& diagnostics);

}  // namespace signgate::gateway
