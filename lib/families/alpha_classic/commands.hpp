#pragma once

#include "device/command.hpp"

namespace signgate::alpha_classic {

device::Commands commands();

}  // namespace signgate::alpha_classic
