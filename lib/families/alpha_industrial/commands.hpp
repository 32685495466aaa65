#pragma once

#include "device/command.hpp"

namespace signgate::alpha_industrial {

device::Commands commands();

/// Those among them that concern the sign itself: its clock, its memory and its address.
device::Commands maintenance_commands();

}  // namespace signgate::alpha_industrial
