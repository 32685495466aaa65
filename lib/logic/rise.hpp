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
  /// What the calendar has done since the last look.
  enum class Calendar { just_read, ran_on, was_set };

  /// The tally as it was before a calendar that may be wrong reset it.
  struct Undo {
    Tally before;
    WallTime reset_at;
    TimePoint noted_at;
  };

  Outcome evaluate(TimePoint now, WallTime wall) override;
  void look_at_calendar();
  void follow_reset(TimePoint now, WallTime wall);
  void undo_if_clock_came_back(TimePoint now, WallTime wall);
  bool has_reset_come(WallTime wall, bool has_jumped);
  void reset(WallTime wall);
  Counter::Gain gain_by(const Sample& sample);
  double gain_of_timer(double seconds);
  void add(const Sample& sample, TimePoint now, WallTime wall);
  bool may_be_of_last_shift(const Sample& sample, WallTime heard, WallTime wall) const;

  std::string name_;
  Parts parts_;
  Tallies& tallies_;
  Tally& tally_;
  bool was_verified_ = false;
  bool may_have_missed_readings_ = false;
  std::optional<int> clock_settings_;  // at the last look
  bool is_behind_ = false;             // the calendar has gone back from `known_until`
  Calendar calendar_ = Calendar::just_read;
  std::optional<Undo> undo_;
  double seconds_by_calendar_ = 0;  // of the count: what a timer has gained by starts and settings
};

}  // namespace signgate::logic
