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
  Outcome evaluate(TimePoint now, WallTime wall) override;
  void reset_if_due(WallTime wall);
  void add(const Sample& sample, WallTime heard);
  bool may_be_of_last_shift(const Sample& sample, WallTime heard) const;

  std::string name_;
  Parts parts_;
  Tallies& tallies_;
  Tally& tally_;
  bool was_verified_ = false;
};

}  // namespace signgate::logic
