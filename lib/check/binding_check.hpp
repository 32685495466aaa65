#pragma once

#include "device/family.hpp"

namespace signgate::check {

/// Reports the bindings of a device whose commands would be rejected, or would mislead.
void check_bindings(const device::Driver& driver, const device::Family& family,
                    const config::Plant& plant, config::Diagnostics& diagnostics);

}  // namespace signgate::check
