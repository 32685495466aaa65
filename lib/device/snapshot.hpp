#pragma once

#include "device/device.hpp"

namespace signgate::device {

/// All of a device that outlives the process. docs/faults.md gives the format.
Json snapshot_of(const Device& device, TimePoint now);

/// Takes up what still applies under the present plant file. An error says that the snapshot is
/// damaged; what came before the damage has been taken up.
Result<> restore(Device& device, const Json& snapshot, TimePoint now);

}  // namespace signgate::device
