#pragma once

#include "device/verify_session.hpp"

namespace signgate::ald118 {

Result<> verify(const config::Device& device, device::VerifySession& session);

}  // namespace signgate::ald118
