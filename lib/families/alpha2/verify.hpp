#pragma once

#include "device/verify_session.hpp"

namespace signgate::alpha2 {

Result<> verify(const config::Device& device, device::VerifySession& session);

}  // namespace signgate::alpha2
