#include "logic/value_condition.hpp"

namespace signgate::logic {

std::optional<bool> VariableCondition::outcome() const {
  const bool held = latch() != nullptr && latch()->is_set("");
  const auto result = comparison_.holds_for(variable_, held);
  return !result && was_known_ != nullptr && was_known_->is_on("") ? held : result;
}

bool VariableCondition::vouches_for(std::optional<bool> outcome) const {
  return tests_presence_ || (outcome && variable_.is_verified());
}

bool VariableCondition::compute(TimePoint now) {
  const auto result = outcome();
  if (result && was_known_ != nullptr) was_known_->set("", true, now);
  return settle(result, vouches_for(result), now);
}

void VariableCondition::refresh_verified() {
  const auto result = outcome();
  settle(result, vouches_for(result));
}

void SourceCondition::compute(TimePoint now) {
  for (const std::string& name : latch() != nullptr ? latch()->names() : Words{}) {
    if (!source_.signals().contains(name)) latch()->set(name, false, now);
  }
  for (const auto& entry : source_.signals()) file(entry.second, now);
  conclude();
}

bool SourceCondition::follow(const Signal& signal, TimePoint now) {
  const bool turned = file(signal, now);
  conclude();
  return turned;
}

bool SourceCondition::is_certain(const Signal& signal) const {
  return signal.vouches_for(*signal.sample(comparison_.read_as()));
}

bool SourceCondition::file(const Signal& signal, TimePoint now) {
  const auto before = true_on_.extract(&signal);
  if (before && before.mapped()) --true_for_certain_;
  const bool holds =
      comparison_.holds_on(signal, latch() != nullptr && latch()->is_set(signal.name));
  if (latch() != nullptr) latch()->set(signal.name, holds, now);
  if (holds) true_on_[&signal] = is_certain(signal);
  if (holds && is_certain(signal)) ++true_for_certain_;
  return holds == before.empty();
}

void SourceCondition::refresh_verified() {
  true_for_certain_ = 0;
  for (auto& [signal, certain] : true_on_) {
    certain = is_certain(*signal);
    true_for_certain_ += certain ? 1 : 0;
  }
  conclude();
}

void SourceCondition::conclude() {
  if (source_.newest(comparison_.read_as()) == nullptr) {
    settle(std::nullopt, false);
    return;
  }
  // One topic that is true for certain settles it, whatever the others may have said.
  settle(!true_on_.empty(), true_for_certain_ > 0 || source_.is_verified(comparison_.read_as()));
}

Words SourceCondition::topics(std::size_t most) const {
  Words names;
  for (auto at = true_on_.begin(); at != true_on_.end() && names.size() < most; ++at)
    names.push_back(at->first->name);
  std::ranges::sort(names);
  return names;
}

}  // namespace signgate::logic
