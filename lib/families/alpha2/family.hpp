#pragma once

#include "device/family.hpp"

namespace signgate::alpha2 {

/// The Mitsubishi α2 controller.
device::Family family();

}  // namespace signgate::alpha2
