#pragma once

#include "logic/computed_variable.hpp"

namespace signgate::logic {

/// `expr`. It is as good as the worst of its inputs.
class Formula final : public ComputedVariable {
 public:
  Formula(const config::Variable& config, std::vector<Variable*> operands, UpdateQueue& updates);

 private:
  Outcome evaluate(TimePoint now, WallTime wall) override;

  const config::Expression& expression_;
  std::vector<Variable*> operands_;
  std::vector<double> values_;
};

}  // namespace signgate::logic
