#include "logic/condition.hpp"

namespace signgate::logic {

void Condition::attach_latch(Latches& latches, const std::string& key, config::Delays delays,
                             TimePoint now) {
  latch_ = &latches.claim(
      key, delays, [this](const std::string&, bool, TimePoint) { settle(outcome_, verified_); },
      now);
}

bool Condition::settle(std::optional<bool> outcome, bool verified, TimePoint now) {
  if (latch_ != nullptr) latch_->set("", outcome.value_or(false), now);
  return settle(outcome, verified);
}

bool Condition::settle(std::optional<bool> outcome, bool verified) {
  const bool is_delayed = latch_ != nullptr && (outcome.has_value() || latch_->is_any_on());
  const std::optional<bool> truth = is_delayed ? latch_->is_any_on() : outcome;
  const bool turned = std::exchange(truth_, truth) != truth;
  if (std::exchange(verified_, verified) != verified || turned)
    notify(&Observer::condition_changed);
  return std::exchange(outcome_, outcome) != outcome;
}

}  // namespace signgate::logic
