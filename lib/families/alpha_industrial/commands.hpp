#pragma once

#include "device/command.hpp"

namespace signgate::alpha_industrial {

device::Commands commands();

}  // namespace signgate::alpha_industrial
