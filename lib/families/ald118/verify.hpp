#pragma once

#include "device/verify_session.hpp"

namespace signgate::ald118 {

Result<> verify(const config::Device& device, device::VerifySession& examination);

}  // namespace signgate::ald118
