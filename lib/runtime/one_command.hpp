#pragma once

#include "base/log.hpp"
#include "config/plant.hpp"
#include "device/family.hpp"

namespace signgate::runtime {

/// Runs one command straight on a device's port, with no broker and no stored state, and returns
/// its result. A one-shot command leaves the sign's messages alone. Blocks.
Json run_one_command(config::Plant plant, const std::string& device, const device::Request& request,
                     Log& log);

}  // namespace signgate::runtime
