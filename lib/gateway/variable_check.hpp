#pragma once

#include "families/registry.hpp"

namespace signgate::gateway {

/// Warns of the labels, placeholders and colours that a sign draws otherwise than they are written.
void check_variables(const config::Plant& plant, const families::Registry& registry,
                     config::Diagnostics& diagnostics);

}  // namespace signgate::gateway
