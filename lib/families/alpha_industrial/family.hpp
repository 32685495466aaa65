#pragma once

#include "device/family.hpp"

namespace signgate::alpha_industrial {

/// Allen-Bradley InView, and Adaptive Alpha signs with the Industrial firmware.
device::Family family();

device::Commands commands();
/// Those among them that concern the sign itself: its clock, its memory and its address.
device::Commands maintenance_commands();
Result<> verify(const config::Device& device, device::VerifySession& session);

}  // namespace signgate::alpha_industrial
