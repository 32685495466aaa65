#pragma once

#include "device/examination.hpp"

namespace signgate::ald118 {

Result<> verify(const config::Device& device, device::Examination& examination);

}  // namespace signgate::ald118
