#pragma once

#include "device/family.hpp"

namespace signgate::titan {

/// London Electronics Titan message displays.
device::Family family();

}  // namespace signgate::titan
