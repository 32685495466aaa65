#pragma once

#include "base/time_converter.hpp"
#include "device/device.hpp"

namespace signgate::device {

/// What commands have told a device, and what its driver knows. docs/state-file.md gives the
/// format.
Json snapshot_of(const Device& device, const TimeConverter& converter);

/// Takes up what still applies under the present plant file. An error says that the snapshot is
/// damaged; what came before the damage has been taken up.
Result<> restore(Device& device, const Json& snapshot, const TimeConverter& converter,
                 TimePoint now);

}  // namespace signgate::device
