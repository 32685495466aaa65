#pragma once

#include "device/examination.hpp"

namespace signgate::alpha_industrial {

Result<> verify(const config::Device& device, device::Examination& examination);

}  // namespace signgate::alpha_industrial
