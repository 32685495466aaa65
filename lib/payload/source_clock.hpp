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
  std::vector<Held> follow(WallTime stamp, TimePoint now, WallTime wall) {
    if (stamp > newest_) {
      newest_ = stamp;
      run_.reset();
    }
    if (!was_set_back(stamp, now, wall)) return {};
    std::vector<Held> held;
    if (run_) held.assign(run_->held.begin(), run_->held.end());
    *this = {};
    newest_ = stamp;
    return held;
  }

  /// Whether this input has had a newer reading.
  bool is_late(const logic::Consumers& input, const logic::Reading& reading, WallTime stamp,
               TimePoint now) {
    WallTime& last = stamps_[&input];
    // A time server's small corrections must not cost a reading.
    if (stamp >= last - 1s) {
      last = std::max(last, stamp);
      if (run_) run_->held.erase(&input);
      return false;
    }
    if (!run_ || stamp < run_->first.stamp) run_ = Run{{stamp, now}};
    if (now != run_->last_at) ++run_->length;
    run_->last_at = now;
    run_->held[&input] = reading;
    return true;
  }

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

  bool was_set_back(WallTime stamp, TimePoint now, WallTime wall) const {
    using std::chrono::abs;
    constexpr Duration near = 5s;
    if (newest_ > wall + 2 * near && abs(stamp - wall) < near)
      return true;  // it has been put right
    if (!run_ || stamp <= run_->first.stamp) return false;
    // A backlog comes much faster than it was recorded, and does not go on for long.
    const Duration elapsed = now - run_->first.at;
    const bool keeps_pace = abs(stamp - run_->first.stamp - elapsed) <= elapsed / 4;
    const bool has_lasted = elapsed >= 10s && run_->length >= 5;
    return stamp < newest_ && (has_lasted || (elapsed >= 1s && keeps_pace));
  }

  boost::unordered_flat_map<const logic::Consumers*, WallTime> stamps_;
  WallTime newest_;
  std::optional<Run> run_;
};

}  // namespace signgate::payload
