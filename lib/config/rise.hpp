#pragma once

#include "config/computation.hpp"

namespace signgate::config {

/// In the counter's own units, before any scaling.
struct CounterLimits {
  std::optional<double> max_step;
  std::optional<double> wraps_at;  // the first value that it never has
};

struct Rise final : Computation {
  std::size_t counter = 0;
  std::optional<Trigger> reset;
  CounterLimits limits;

  Keys keys() {
    return {param::text("rise", "counts what this variable has risen by"),
            nested("reset", "with rise: what sets it back to 0", Condition::shape()),
            {limits.max_step,
             number("max_step", "with rise: the most that the counter gains between two readings")},
            {limits.wraps_at,
             number("wraps_at", "with rise: the value at which the counter goes back to 0")}};
  }
  Inputs inputs() const override;
  std::string text(const Variables& variables) const override;
};

ComputationPtr read_rise(const Section& section, VariableScope& scope);

}  // namespace signgate::config
