#pragma once

#include "check/preview.hpp"
#include "device/device.hpp"

// The API's documents that hold pixels.

namespace signgate::console {

/// What the sign was given. Null for a device that is no sign.
Json face_view(const device::Device& device);
/// For the full-screen page: the same, but while the sign is offline, what it should be showing.
Json screen_view(const device::Device& device);
Json preview_view(const check::Preview& preview);

/// The sign's messages with a condition, and its alarms, that a notice of this priority would hide.
Json alarms_hidden_by(config::Priority priority, const device::Device& device,
                      const config::Plant& plant);

}  // namespace signgate::console
