#include "device/contact.hpp"

#include <array>

namespace signgate::device {

std::string_view name_of(Availability availability) {
  constexpr std::array names{"unknown", "online", "offline"};
  return entry_for(names, availability);
}

Availability Contact::availability() const {
  switch (state_) {
    case State::unasked:
    case State::write_only: break;
    case State::in_step:
    case State::out_of_step:
    case State::missed: return Availability::online;
    case State::silent:
    case State::disconnected: return Availability::offline;
  }
  return Availability::unknown;
}

void Contact::link_changed(bool up) {
  if (up && !can_answer_) {
    state_ = State::write_only;
  } else if (up && state_ == State::in_step) {
    state_ = State::out_of_step;
  } else if (!up && state_ != State::silent) {
    state_ = State::disconnected;
  }
}

void Contact::succeeded(bool was_probe, bool reply_outstanding) {
  // A probe that was answered late leaves only a probe's reply behind, which fools nobody.
  if (can_answer_) state_ = was_probe || !reply_outstanding ? State::in_step : State::out_of_step;
}

void Contact::unanswered(bool was_probe, TimePoint now) {
  state_ = was_probe ? State::silent : State::missed;
  next_probe_ = now + probe_interval;
}

}  // namespace signgate::device
