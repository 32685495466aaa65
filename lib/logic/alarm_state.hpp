#pragma once

#include <array>

#include "base/strings.hpp"

namespace signgate::logic {

/// ISA-18.2's states, except that an alarm ends with its cause, whether it was acknowledged or not.
/// An alarm in the normal state is not listed at all.
enum class AlarmState {
  unacknowledged,
  acknowledged,
  shelved,
  cleared,  // it stays listed for a moment, for the signs that have yet to show it
};

inline constexpr std::array<std::string_view, 4> alarm_state_names{"unacknowledged", "acknowledged",
                                                                   "shelved", "cleared"};

inline std::string_view name_of(AlarmState state) { return entry_for(alarm_state_names, state); }

enum class AlarmAction {
  acknowledge,
  shelve,
  unshelve,
  recur,  // another gateway has seen it end and begin again
  clear,
};

/// Nothing if the action does not apply in that state.
inline std::optional<AlarmState> state_after(AlarmState state, AlarmAction action) {
  using enum AlarmState;
  using enum AlarmAction;
  struct Transition {
    AlarmState from;
    AlarmAction by;
    AlarmState to;
  };
  constexpr Transition transitions[] = {
      {unacknowledged, acknowledge, acknowledged},
      {unacknowledged, shelve, shelved},
      {unacknowledged, clear, cleared},
      {acknowledged, recur, unacknowledged},
      {acknowledged, shelve, shelved},
      {acknowledged, clear, cleared},
      {shelved, unshelve, unacknowledged},
      {shelved, clear, cleared},
  };
  for (const Transition& transition : transitions) {
    if (transition.from == state && transition.by == action) return transition.to;
  }
  return std::nullopt;
}

}  // namespace signgate::logic
