#pragma once

#include "config/computation.hpp"

namespace signgate::config {

/// `sum`: each message adds its value.
struct Sum final : Computation {
  std::shared_ptr<const Variable> addend;
  std::optional<Trigger> reset;

  static Keys keys();
  Inputs inputs() const override;
  std::string text(const Variables& variables) const override;
  bool is_set_back() const override { return reset.has_value(); }
};

ComputationPtr read_sum(const Section& section, VariableScope& scope);

}  // namespace signgate::config
