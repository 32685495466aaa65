#pragma once

#include "config/device.hpp"

namespace signgate::check {

/// Whether an argument of a binding takes its value from the payload.
bool uses_payload(const Json& argument);

/// The binding's arguments with the payload's value in place of each $value.
Json bound_arguments(const config::Binding& binding, const std::string& value);

}  // namespace signgate::check
