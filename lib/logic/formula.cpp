#include "logic/formula.hpp"

namespace signgate::logic {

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
