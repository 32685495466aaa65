#pragma once

#include "logic/trigger.hpp"

namespace signgate::logic {

/// `since` with a condition, and `countdown`: a stopwatch that counts whole seconds.
class Timer final : public ComputedVariable {
 public:
  /// Null or nothing where its entry has none.
  struct Parts {
    Condition* running = nullptr;
    Variable* length = nullptr;
    std::optional<Trigger> restart;
    Condition* pause = nullptr;
  };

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
  Tally& tally_;
};

}  // namespace signgate::logic
