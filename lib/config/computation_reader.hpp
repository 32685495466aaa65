#pragma once

#include "config/section.hpp"
#include "config/variable_scope.hpp"

namespace signgate::config {

/// Whether a variable's section has any key that is for computing it.
bool is_computed(const Section& section);
/// Nothing if it is wrong, which is reported.
std::optional<Computation> read_computation(const Section& section, VariableScope& scope);

/// A section's `expr`.
std::optional<Formula> read_formula(const Section& section, VariableScope& scope);

}  // namespace signgate::config
