#pragma once

#include "device/family.hpp"

namespace signgate::alpha_classic {

/// Alpha and BetaBrite signs with the standard protocol.
device::Family family();

device::Commands commands();
Result<> verify(const config::Device& device, device::VerifySession& session);

}  // namespace signgate::alpha_classic
