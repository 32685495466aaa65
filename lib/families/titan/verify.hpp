#pragma once

#include "device/examination.hpp"

namespace signgate::titan {

Result<> verify(const config::Device& device, device::Examination& examination);

}  // namespace signgate::titan
