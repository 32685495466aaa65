#pragma once

#include "device/command.hpp"

namespace signgate::ald118 {

/// `intensity` and `font`, which the plant file and the commands share.
Params look_params();

device::Commands commands();

}  // namespace signgate::ald118
