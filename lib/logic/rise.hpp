#pragma once

#include "logic/counter.hpp"
#include "logic/trigger.hpp"

namespace signgate::logic {

/// `rise`: what a counter has risen by since the last reset.
class Rise final : public ComputedVariable {
 public:
  struct Count final : Tally {
    void fields(TallyFields& fields) override;
    void note_unclaimed() override { was_unclaimed = true; }

    std::string counted;  // its StoredId
    Counter counter;
    Serial serial = 0;  // of the counter's last reading
    double count = 0;
    std::optional<WallTime> heard_until;  // with no reading missed
    std::optional<WallTime> last_shift_ended;
    bool was_unclaimed = false;  // since that reading
  };

  struct Parts {
    Variable& counter;
    std::optional<Trigger> reset;
  };

  static std::unique_ptr<ComputedVariable> make(const config::Variable& config,
                                                const config::Rise& entry, Builder& builder);
  Rise(const config::Variable& config, std::string name, Parts parts, Tallies& tallies,
       UpdateQueue& updates);

 private:
  /// What the calendar has done since the last look.
  enum class Calendar { just_read, ran_on, was_set };

  /// The tally as it was before a calendar that may be wrong reset it.
  struct Undo {
    Count before;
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
  Count& tally_;
  bool was_verified_ = false;
  bool may_have_missed_readings_ = false;
  std::optional<int> clock_settings_;  // at the last look
  bool is_behind_ = false;             // the calendar has gone back from `known_until`
  Calendar calendar_ = Calendar::just_read;
  std::optional<Undo> undo_;
  double seconds_by_calendar_ = 0;  // of the count: what a timer has gained by starts and settings
};

}  // namespace signgate::logic
