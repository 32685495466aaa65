#pragma once

#include "device/verify_session.hpp"

namespace signgate::titan {

Result<> verify(const config::Device& device, device::VerifySession& session);

}  // namespace signgate::titan
