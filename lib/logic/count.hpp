#pragma once

#include "logic/computations.hpp"
#include "logic/counter.hpp"

namespace signgate::logic {

struct CountTally final : Tally {
  void fields(TallyFields& fields) override;
  void note_unclaimed() override { was_unclaimed = true; }

  std::string counted;  // its StoredId
  Counter counter;      // only for a rise
  Serial serial = 0;    // of the last reading
  double count = 0;
  std::optional<double> previous;       // before the last reset
  std::optional<WallTime> heard_until;  // with no reading missed
  std::optional<WallTime> last_shift_ended;
  bool was_unclaimed = false;  // since that reading
};

/// What `rise` and `sum` share: a count that its `reset` sets back once, whatever the clock does.
class Count : public ComputedVariable {
 public:
  std::optional<double> previous() const override { return tally().previous; }

 protected:
  /// What the calendar has done since the last look.
  enum class Calendar { just_read, ran_on, was_set };

  Count(const config::Variable& config, std::string_view key,
        const std::optional<config::Trigger>& reset, Builder& builder);

  /// Each evaluation begins with this.
  void follow_calendar(TimePoint now, WallTime wall);
  Calendar calendar() const { return calendar_; }
  WallTime next_reset(WallTime wall) const { return reset_ ? reset_->next_edge(wall) : no_date; }
  /// After a gap across the change of shift, nothing says in which one the parts were made.
  bool may_be_of_last_shift(WallTime gap_began, WallTime wall) const;
  virtual void was_reset() {}

  CountTally& tally() const { return tally_; }
  Tallies& tallies() const { return tallies_; }
  const std::string& name() const { return name_; }

 private:
  /// The tally as it was before a calendar that may be wrong reset it.
  struct Undo {
    CountTally before;
    WallTime reset_at;
    TimePoint noted_at;
  };

  void look_at_calendar();
  void follow_reset(TimePoint now, WallTime wall);
  void undo_if_clock_came_back(TimePoint now, WallTime wall);
  bool has_reset_come(WallTime wall, bool has_jumped);
  void reset(WallTime wall);

  std::optional<Trigger> reset_;
  std::string name_;
  Tallies& tallies_;
  CountTally& tally_;
  std::optional<int> clock_settings_;  // at the last look
  bool is_behind_ = false;             // the calendar has gone back from `known_until`
  Calendar calendar_ = Calendar::just_read;
  std::optional<Undo> undo_;
};

}  // namespace signgate::logic
