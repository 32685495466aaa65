#pragma once

#include "config/section.hpp"
#include "config/variable_scope.hpp"

namespace signgate::config {

/// Adds them to the scope. One may be computed from another that stands below it.
void read_variables(const std::vector<Node::Entry>& entries, VariableScope& scope);

void check_scaling(const Scaling& scaling, const Section& section);

}  // namespace signgate::config
