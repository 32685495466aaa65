#include "logic/computed_variable.hpp"

namespace signgate::logic {

void ComputedVariable::make_decisive() {
  if (is_decisive()) return;
  Variable::make_decisive();
  for (Variable* input : inputs_) input->make_decisive();
}

void ComputedVariable::depend_on(Variable& input) {
  inputs_.push_back(&input);
  input.add_dependent(*this);
  // The errors of one with a name reach its sign by themselves.
  if (input.config().is_unnamed) input.add_observer(*this);
  if (is_decisive()) input.make_decisive();
}

WallTime ComputedVariable::compute(TimePoint now, WallTime wall) {
  const Outcome outcome = evaluate(now, wall);
  Quality quality = outcome.quality;
  const bool is_new =
      quality == Quality::good && (!has_value() || outcome.number != sample_.number);
  bool looks_new = false;
  if (is_new) {
    const auto before = std::pair(text(), color());
    const Sample sample{format_number(outcome.number), outcome.number};
    if (take(sample, outcome.number)) {
      sample_ = sample;
    } else {
      quality = Quality::bad;
    }
    looks_new = before != std::pair(text(), color());
  }
  if (quality == Quality::good) {
    const Sample of_time{.at = now};
    const Sample& origin = outcome.rests_on != nullptr ? *outcome.rests_on : of_time;
    sample_.origin = origin.origin;
    sample_.serial = origin.serial;
    sample_.at = origin.at;
    set_updated(origin.at);
  }
  const bool has_turned = quality != this->quality();
  const bool was_verified_otherwise = is_verified_ != outcome.is_verified;
  set_quality(quality);
  if (looks_new || has_turned) notify(&Observer::value_changed);
  is_verified_ = outcome.is_verified;
  if (was_verified_otherwise || is_new || has_turned) propagate(now);
  return outcome.changes_at;
}

}  // namespace signgate::logic
