#pragma once

#include "device/family.hpp"

namespace signgate::ald118 {

device::Family family();

}  // namespace signgate::ald118
