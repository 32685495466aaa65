#include "logic/condition.hpp"

namespace signgate::logic {

void Condition::attach_latch(Latches& latches, const StoredId& id, config::Delays delays,
                             TimePoint now) {
  latch_ = &latches.claim(id, now, delays, [this](auto&&...) { settle(outcome_, verified_); });
}

bool Condition::settle(std::optional<bool> outcome, bool verified, TimePoint now) {
  // Without a value, one that is suspended stays so.
  if (latch_ != nullptr && (outcome.has_value() || !latch_->is_idle()))
    latch_->set("", outcome.value_or(false), now);
  return settle(outcome, verified);
}

bool Condition::settle(std::optional<bool> outcome, bool verified) {
  const bool is_delayed = latch_ != nullptr && (outcome.has_value() || latch_->is_any_on());
  const std::optional<bool> truth = is_delayed ? latch_->is_any_on() : outcome;
  const bool looks_new = truth != truth_ || verified != verified_;
  const bool has_turned = outcome != outcome_;
  truth_ = truth;
  verified_ = verified;
  outcome_ = outcome;
  if (looks_new) notify(&Observer::condition_changed);
  return has_turned;
}

}  // namespace signgate::logic
