#pragma once

#include "device/family.hpp"

namespace signgate::titan {

/// London Electronics Titan message displays.
device::Family family();

device::Commands commands();
Result<> verify(const config::Device& device, device::VerifySession& session);

}  // namespace signgate::titan
