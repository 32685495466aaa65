#pragma once

#include "device/command.hpp"

namespace signgate::alpha2 {

device::Commands commands();

}  // namespace signgate::alpha2
