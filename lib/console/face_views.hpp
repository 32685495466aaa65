#pragma once

#include "device/device.hpp"
#include "gateway/preview.hpp"

// The API's documents that hold pixels.

namespace signgate::console {

/// What the sign was given. Null for a device that is no sign.
Json face_view(const device::Device& device);
/// The same for a monitor, which goes on with what the sign should show while that is offline.
Json screen_view(const device::Device& device);
Json preview_view(const gateway::Preview& preview);

/// The sign's messages with a condition, and its alarms, that a notice of this priority would hide.
Json alarms_hidden_by(config::Priority priority, const device::Device& device,
                      const config::Plant& plant);

}  // namespace signgate::console
