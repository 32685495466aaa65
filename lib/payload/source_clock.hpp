#pragma once

#include <boost/unordered/unordered_flat_map.hpp>
#include <map>

#include "logic/logic.hpp"

namespace signgate::payload {

/// Follows the time stamps on one topic, to tell a late reading from a clock that was set back.
/// After that, stamps keep pace with our own clock, and no current one comes between them.
class SourceClock {
 public:
  using Held = std::pair<const logic::Consumers*, logic::Reading>;

  /// Call it before is_late(). If the stamp shows that the clock was set back, returns the readings
  /// that were wrongly taken for late.
  std::vector<Held> follow(WallTime stamp, TimePoint now, WallTime wall);
  /// Whether this input has had a newer reading.
  bool is_late(const logic::Consumers& input, const logic::Reading& reading, WallTime stamp,
               TimePoint now);

 private:
  struct Mark {
    WallTime stamp;
    TimePoint at;
  };

  /// Late readings in a row, each newer than the first.
  struct Run {
    Mark first;
    TimePoint last_at = long_ago;
    int length = 0;  // in messages
    std::map<const logic::Consumers*, logic::Reading> held;
  };

  bool was_set_back(WallTime stamp, TimePoint now, WallTime wall) const;

  boost::unordered_flat_map<const logic::Consumers*, WallTime> stamps_;
  WallTime newest_;
  std::optional<Run> run_;
};

}  // namespace signgate::payload
