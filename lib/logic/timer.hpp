#pragma once

#include "config/timer.hpp"
#include "logic/trigger.hpp"

namespace signgate::logic {

/// `since` with a condition, and `countdown`: a stopwatch that counts whole seconds.
class Timer final : public ComputedVariable {
 public:
  struct Stopwatch final : Tally {
    void fields(TallyFields& fields) override;
    /// One that this run has started keeps its pace. One from before a restart goes by the
    /// calendar, since a host without a clock of its own starts at the wrong time.
    bool clock_was_set(const ClockSetting& setting) override;

    bool is_started = false;
    Duration banked{};
    Duration earlier_runs{};  // all that it had come to each time it was set back
    std::optional<WallTime> running_since;
    bool goes_by_this_clock = false;  // it was started in this run
  };

  /// Null or nothing where its entry has none.
  struct Parts {
    Condition* running = nullptr;
    Variable* length = nullptr;
    std::optional<Trigger> restart;
    Condition* pause = nullptr;
  };

  static std::unique_ptr<ComputedVariable> make(const config::Variable& config,
                                                const config::Timer& entry, Builder& builder);
  Timer(const config::Variable& config, std::string name, Parts parts, Tallies& tallies,
        UpdateQueue& updates);

  std::optional<double> total_seconds() const override;

 private:
  Outcome evaluate(TimePoint now, WallTime wall) override;
  void catch_up(WallTime wall);
  bool step(WallTime time);
  WallTime next_edge(WallTime after) const;
  Outcome count_down(Duration elapsed, Outcome outcome) const;

  std::string name_;
  Parts parts_;
  Tallies& tallies_;
  Stopwatch& tally_;
};

}  // namespace signgate::logic
