#pragma once

#include "logic/condition.hpp"
#include "logic/update_queue.hpp"

namespace signgate::logic {

/// `all`, `any` or `not`. A part that has no value yet leaves it open, unless another settles it.
class Combination final : public Condition, private Derived, private Observer {
 public:
  Combination(config::Condition::Kind kind, std::vector<Condition*> parts, UpdateQueue& updates);

  std::optional<bool> truth_at(WallTime time) const override;
  WallTime next_edge(WallTime after) const override;

 private:
  WallTime compute(TimePoint now, WallTime wall) override;
  void condition_changed() override { mark_dirty(); }
  void unreadable(const Error& error) override { report(error); }

  /// One false part settles `all`, and one true part `any`, or `not`, which is its opposite.
  bool decisive() const { return kind_ != config::Condition::Kind::all; }
  template <class TruthOf>
  std::optional<bool> combine(TruthOf truth_of) const;

  config::Condition::Kind kind_;
  std::vector<Condition*> parts_;
};

}  // namespace signgate::logic
