#pragma once

#include "config/device.hpp"

namespace signgate::config {

/// Warns where `above: 90` on one message and `below: 90` on another leave 90 to neither.
void check_thresholds(const Device& device, Diagnostics& diagnostics);

}  // namespace signgate::config
