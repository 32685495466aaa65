#pragma once

#include "config/computation.hpp"

namespace signgate::config {

/// `previous`: what a count or a timer had come to when it was last set back.
struct Previous final : Computation {
  std::size_t subject = 0;

  static Keys keys() {
    return {param::text("previous", "this variable's value before its last reset")};
  }
  Inputs inputs() const override { return {{subject}}; }
  std::string text(const Variables& variables) const override;
  void complete(Variable& variable, const Section& section,
                const Variables& variables) const override;
};

ComputationPtr read_previous(const Section& section, VariableScope& scope);

}  // namespace signgate::config
