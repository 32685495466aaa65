#pragma once

#include "state/state_keeper.hpp"

namespace signgate::state {

/// What the next run must know of the MQTT session. docs/state-file.md gives the format.
struct SessionRecord {
  /// The last run's, or an empty one.
  static SessionRecord read(const StateKeeper& keeper);
  void write(StateKeeper& keeper) const;

  std::string broker;
  Words filters;
  Words readers;  // the runs whose marker the broker may have retained
  std::optional<TimePoint> away_since;
  bool complete = false;  // it was closed, and all that had been acknowledged was stored
};

}  // namespace signgate::state
