#pragma once

#include "config/section.hpp"
#include "config/variable_scope.hpp"

namespace signgate::config {

/// For the JSON Schema: a condition, or one of the words.
Shape when_shape();

/// A message's `when`; null stands for always.
Condition read_condition(const NodePtr& node, VariableScope& variables);

/// The same as finish_source(), for a test of a source's value.
void finish_comparison(Condition& when, const Section& section);

void check_equals(const Words& values, const Section& section);

}  // namespace signgate::config
