#pragma once

#include "device/family.hpp"

namespace signgate::ald118 {

device::Family family();

device::Commands commands();
Result<> verify(const config::Device& device, device::VerifySession& session);

}  // namespace signgate::ald118
