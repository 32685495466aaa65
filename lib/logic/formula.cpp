#include "config/formula.hpp"
#include "logic/computations.hpp"

namespace signgate::logic {
namespace {

/// `expr`. It is as good as the worst of its inputs.
class Formula final : public ComputedVariable {
 public:
  Formula(const config::Variable& config, const config::Formula& entry, Builder& builder)
      : ComputedVariable(config, builder.updates()), expression_(entry.expression) {
    for (const std::size_t place : entry.operands) {
      operands_.push_back(&builder.variable_at(place));
      depend_on(*operands_.back());
    }
  }

 private:
  Outcome evaluate(TimePoint /*now*/, WallTime /*wall*/) override {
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
    outcome.number = result.value_or(0);
    if (!result) outcome.quality = Quality::bad;
    return outcome;
  }

  const config::Expression& expression_;
  std::vector<Variable*> operands_;
  std::vector<double> values_;
};

}  // namespace

const ComputedKind formula_kind{make_if<config::Formula, Formula>};

}  // namespace signgate::logic
