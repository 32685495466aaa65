#pragma once

#include "device/family.hpp"

namespace signgate::alpha_classic {

/// Alpha and BetaBrite signs with the standard protocol.
device::Family family();

}  // namespace signgate::alpha_classic
