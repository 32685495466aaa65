#pragma once

#include "config/formula.hpp"
#include "logic/computed_variable.hpp"

namespace signgate::logic {

/// `expr`. It is as good as the worst of its inputs.
class Formula final : public ComputedVariable {
 public:
  static std::unique_ptr<ComputedVariable> make(const config::Variable& config,
                                                const config::Formula& entry, Builder& builder);
  Formula(const config::Variable& config, std::vector<Variable*> operands, UpdateQueue& updates);

 private:
  Outcome evaluate(TimePoint now, WallTime wall) override;

  const config::Expression& expression_;
  std::vector<Variable*> operands_;
  std::vector<double> values_;
};

}  // namespace signgate::logic
