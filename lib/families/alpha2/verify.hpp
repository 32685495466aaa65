#pragma once

#include "device/examination.hpp"

namespace signgate::alpha2 {

Result<> verify(const config::Device& device, device::Examination& examination);

}  // namespace signgate::alpha2
