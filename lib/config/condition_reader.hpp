#pragma once

#include "config/section.hpp"
#include "config/variable_scope.hpp"

namespace signgate::config {

/// A message's `when`; null stands for always.
Condition read_condition(const NodePtr& node, VariableScope& variables, Diagnostics& diagnostics);

/// The value's test and its source, from those of the condition keys that the section has.
Condition read_comparison(const Section& section);

Delays read_delays(const Section& section);
Words read_equals(const Section& section);

}  // namespace signgate::config
