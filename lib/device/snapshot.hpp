#pragma once

#include "base/timekeeper.hpp"
#include "device/device.hpp"

// A device as it is stored. docs/state-file.md gives the format. Reading throws what a damaged
// record does, after it has taken up what came before the damage.
namespace signgate::device {

/// What commands have told it, apart from notices, and what its driver knows.
Json snapshot_of(const Device& device);
/// Takes up the commands that still apply under the present plant file.
void restore_commands(Device& device, const Json& snapshot);
/// Takes up what was known of the physical device.
void restore_memory(Device& device, const Json& snapshot, TimePoint now);

Json record_of(const Notice& notice, const TimeConverter& converter);
Notice notice_in(const std::string& id, const Json& record, const TimeConverter& converter);

}  // namespace signgate::device
