#pragma once

#include "config/computation.hpp"

namespace signgate::config {

/// In the counter's own units, before any scaling.
struct CounterLimits {
  std::optional<double> max_step;
  std::optional<double> wraps_at;  // the first value that it never has

  Keys keys() {
    return {{max_step,
             number("max_step",
                    "with rise or rate: the most that the counter gains between two readings")},
            {wraps_at, number("wraps_at",
                              "with rise or rate: the value at which the counter goes back to 0")}};
  }
};

/// The place of the variable that `key` names. It also checks and completes the limits.
std::optional<std::size_t> read_counter(const Section& section, const char* key,
                                        CounterLimits& limits, VariableScope& scope);

struct Rise final : Computation {
  std::size_t counter = 0;
  std::optional<Trigger> reset;
  CounterLimits limits;

  Keys keys() {
    return Keys{param::text("rise", "counts what this variable has risen by"), reset_key()} +
           limits.keys();
  }
  bool is_set_back() const override { return reset.has_value(); }
  Inputs inputs() const override;
  std::string text(const Variables& variables) const override;
};

ComputationPtr read_rise(const Section& section, VariableScope& scope);

}  // namespace signgate::config
