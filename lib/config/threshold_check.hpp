#pragma once

#include "config/device.hpp"

namespace signgate::config {

/// Warns where one message begins above a number, another ends below it, and none shows at it.
void check_thresholds(const Device& device, Diagnostics& diagnostics);

}  // namespace signgate::config
