#pragma once

#include "device/command.hpp"

namespace signgate::ald118 {

device::Commands commands();

}  // namespace signgate::ald118
