#pragma once

#include <unordered_map>

#include "logic/comparison.hpp"
#include "logic/condition.hpp"

// Both go by the last good value: an alarm does not end because its source went quiet or bad.
// Messages with the same test share one, unless it has a deadband or delays.
namespace signgate::logic {

class VariableCondition final : public Condition {
 public:
  VariableCondition(const config::Condition& config, const Variable& variable)
      : comparison_(config), variable_(variable), tests_presence_(config.missing) {}

  /// A computed variable has no value just after a restart or reload. Until it has one, the
  /// condition keeps its latched state, provided that this latch says it was ever evaluated.
  void set_known_latch(Latch& was_known) { was_known_ = &was_known; }
  /// True if the test has turned.
  bool compute(TimePoint now);
  /// After signals have become unverified.
  void refresh_verified();
  Grounds grounds() const override { return {.variable = &variable_}; }

 private:
  std::optional<bool> outcome() const;
  bool vouches_for(std::optional<bool> outcome) const;

  Comparison comparison_;
  const Variable& variable_;
  bool tests_presence_;
  Latch* was_known_ = nullptr;
};

/// On a wildcard it is true while it is true on any topic, each with its own deadband and delays.
class SourceCondition final : public Condition {
 public:
  SourceCondition(const config::Condition& config, const Source& source)
      : comparison_(config), source_(source) {}

  /// Works it out at first.
  void compute(TimePoint now);
  /// After this signal of its source has changed. True if the test has turned for that signal.
  bool follow(const Signal& signal, TimePoint now);
  Result<> check(const Signal& signal) const { return comparison_.check(signal); }
  /// After signals have become unverified, or ones on which it is not true have gone.
  void refresh_verified();

  const Comparison& comparison() const { return comparison_; }
  bool is_true_on(const Signal& signal) const { return true_on_.contains(&signal); }
  Words topics(std::size_t most) const override;
  Grounds grounds() const override { return {.source = &source_}; }

 private:
  bool file(const Signal& signal, TimePoint now);
  bool is_certain(const Signal& signal) const;
  void conclude();

  Comparison comparison_;
  const Source& source_;
  std::unordered_map<const Signal*, bool> true_on_;  // and whether that signal vouches for it
  std::size_t true_for_certain_ = 0;
};

}  // namespace signgate::logic
