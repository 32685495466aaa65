#pragma once

#include "device/family.hpp"

namespace signgate::alpha2 {

/// The Mitsubishi α2 controller.
device::Family family();

device::Commands commands();
Result<> verify(const config::Device& device, device::VerifySession& session);

}  // namespace signgate::alpha2
