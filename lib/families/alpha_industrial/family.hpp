#pragma once

#include "device/family.hpp"

namespace signgate::alpha_industrial {

/// Allen-Bradley InView, and Adaptive Alpha signs with the Industrial firmware.
device::Family family();

}  // namespace signgate::alpha_industrial
