#include "logic/formula.hpp"

#include "logic/logic_builder.hpp"

namespace signgate::logic {

std::unique_ptr<ComputedVariable> Formula::make(const config::Variable& config,
                                                const config::Formula& entry, Builder& builder) {
  std::vector<Variable*> operands;
  operands.reserve(entry.operands.size());
  for (const std::size_t place : entry.operands) operands.push_back(&builder.variable_at(place));
  return std::make_unique<Formula>(config, std::move(operands), builder.updates());
}

Formula::Formula(const config::Variable& config, std::vector<Variable*> operands,
                 UpdateQueue& updates)
    : ComputedVariable(config, updates),
      expression_(config.computed_as<config::Formula>()->expression),
      operands_(std::move(operands)) {
  for (Variable* operand : operands_) depend_on(*operand);
}

Formula::Outcome Formula::evaluate(TimePoint /*now*/, WallTime /*wall*/) {
  Outcome outcome;
  values_.clear();
  for (const Variable* operand : operands_) {
    const Sample* sample = operand->last_sample();
    if (!operand->good()) {
      if (outcome.quality != Quality::bad) outcome.quality = operand->quality();
    } else if (!sample->number) {
      outcome.quality = Quality::bad;  // a word, where labels stand for numbers
    } else {
      values_.push_back(operand->number().value());
      outcome.is_verified = outcome.is_verified && operand->is_verified();
      if (outcome.rests_on == nullptr || sample->serial > outcome.rests_on->serial)
        outcome.rests_on = sample;
    }
  }
  if (outcome.quality != Quality::good) return outcome;
  const auto result = expression_.evaluate(values_);
  if (result) {
    outcome.number = *result;
  } else {
    outcome.quality = Quality::bad;
  }
  return outcome;
}

}  // namespace signgate::logic
