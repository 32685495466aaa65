#pragma once

#include <array>
#include <string_view>

#include "base/strings.hpp"
#include "base/time.hpp"

namespace signgate::device {

enum class Availability { unknown, online, offline };

inline std::string_view name_of(Availability availability) {
  constexpr std::array names{"unknown", "online", "offline"};
  return entry_for(names, availability);
}

/// Whether a device answers, and whether its next reply can be trusted to be the right one.
class Contact {
 public:
  enum class State {
    unasked,       // since the start
    in_step,       // it answers, and no earlier reply can still arrive
    out_of_step,   // it answers, but an earlier reply may yet come
    missed,        // its last transaction went unanswered: one probe decides
    silent,        // a probe went unanswered, so it is only probed, and rarely
    disconnected,  // its bus is down, or it has not answered since
    write_only,    // it cannot answer, and its bus is up
  };

  static constexpr Duration probe_interval = 1s;

  explicit Contact(bool can_answer) : can_answer_(can_answer) {}

  State state() const { return state_; }

  Availability availability() const {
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

  /// Whether the next frame must be a probe.
  bool needs_probe() const { return can_answer_ && state_ != State::in_step; }
  /// A probe that only settles whether it is there is not tried again.
  bool probe_may_be_retried() const { return state_ != State::missed && state_ != State::silent; }
  /// For a silent device.
  TimePoint next_probe() const { return next_probe_; }

  void link_changed(bool up) {
    if (up && !can_answer_) {
      state_ = State::write_only;
    } else if (up && state_ == State::in_step) {
      state_ = State::out_of_step;
    } else if (!up && state_ != State::silent) {
      state_ = State::disconnected;
    }
  }

  /// `reply_outstanding`: an attempt went unanswered, and its reply may yet come.
  void succeeded(bool was_probe, bool reply_outstanding) {
    // A probe that was answered late leaves only a probe's reply behind, which fools nobody.
    if (can_answer_) state_ = was_probe || !reply_outstanding ? State::in_step : State::out_of_step;
  }

  void unanswered(bool was_probe, TimePoint now) {
    state_ = was_probe ? State::silent : State::missed;
    next_probe_ = now + probe_interval;
  }

 private:
  bool can_answer_;
  State state_ = State::unasked;
  TimePoint next_probe_ = long_ago;
};

}  // namespace signgate::device
