#pragma once

#include "logic/trigger.hpp"

namespace signgate::logic {

/// `rise`: what a counter has risen by since the last reset.
class Rise final : public ComputedVariable {
 public:
  struct Parts {
    Variable& counter;
    std::string counted;  // in words
    std::optional<Trigger> reset;
  };

  Rise(const config::Variable& config, std::string name, Parts parts, Tallies& tallies,
       UpdateQueue& updates);

 private:
  /// The tally as it was before a jump of the calendar reset it.
  struct Undo {
    Tally before;
    WallTime jumped_to;
    TimePoint until;
  };

  Outcome evaluate(TimePoint now, WallTime wall) override;
  void follow_reset(TimePoint now, WallTime wall);
  void undo_if_clock_came_back(TimePoint now, WallTime wall);
  bool has_reset_come(WallTime wall, bool has_jumped);
  void reset(WallTime wall);
  Counter::Gain gain_by(const Sample& sample);
  void add(const Sample& sample, WallTime heard);
  bool may_be_of_last_shift(const Sample& sample, WallTime heard) const;

  std::string name_;
  Parts parts_;
  Tallies& tallies_;
  Tally& tally_;
  bool was_verified_ = false;
  bool may_have_missed_readings_ = false;
  std::optional<int> clock_settings_;  // at the last look
  bool is_behind_ = false;             // the calendar has gone back from `known_until`
  std::optional<Undo> undo_;
};

}  // namespace signgate::logic
