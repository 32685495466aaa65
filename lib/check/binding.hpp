#pragma once

#include "config/device.hpp"
#include "device/family.hpp"

namespace signgate::check {

/// Whether an argument of a binding takes its value from the payload.
bool uses_payload(const Json& argument);

/// The binding's arguments with the payload's value in place of each $value.
Json bound_arguments(const config::Binding& binding, const std::string& value);

/// Reports the bindings of a device whose commands would be rejected, or would mislead.
void check_bindings(const device::Driver& driver, const device::Family& family,
                    const config::Plant& plant, config::Diagnostics& diagnostics);

}  // namespace signgate::check
