#pragma once

#include "device/command.hpp"

namespace signgate::titan {

device::Commands commands();

}  // namespace signgate::titan
