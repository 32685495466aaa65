#pragma once

#include "config/computation.hpp"
#include "config/expression.hpp"

namespace signgate::config {

struct Formula final : Computation {
  Expression expression;
  std::vector<std::size_t> operands;  // for the expression's names

  static Keys keys() { return {param::text("expr", "arithmetic on other variables")}; }
  Inputs inputs() const override { return {operands}; }
  std::string text(const Variables& /*variables*/) const override { return expression.text(); }
};

/// A variable's or a condition's `expr`; null if it has none.
ComputationPtr read_formula(const Section& section, VariableScope& scope);

}  // namespace signgate::config
