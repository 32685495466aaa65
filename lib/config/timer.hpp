#pragma once

#include "config/computation.hpp"

namespace signgate::config {

/// `since` with a condition, `countdown`, or `time_in`.
struct Timer final : Computation {
  enum class Kind { since, countdown, time_in };
  static constexpr std::array<const char*, 3> kind_names{"since", "countdown", "time_in"};

  Kind kind = Kind::countdown;
  std::optional<Condition> running;  // but for a countdown
  Duration length{};
  std::optional<std::size_t> length_variable;  // in place of that, in seconds
  std::optional<Trigger> restart;              // or `reset`
  std::optional<Condition> pause;

  static Keys keys() {
    return {nested("since", "counts the time since a date, or since a condition came true",
                   shape::either({shape::types({"string"}), Condition::shape()})),
            param::text("countdown", "counts down from this time, or from a variable's seconds"),
            nested("restart", "with since or countdown: what starts it afresh", Condition::shape()),
            pause_key()};
  }
  static Keys total_keys() {
    return {nested("time_in", "adds up the time for which a condition is true", Condition::shape()),
            reset_key(), pause_key()};
  }
  static Key pause_key() {
    return nested("pause", "with since, countdown or time_in: while it stands still",
                  Condition::shape());
  }
  bool is_set_back() const override {
    return kind == Kind::since || (kind == Kind::time_in && restart);
  }
  Inputs inputs() const override;
  std::string text(const Variables& variables) const override;
};

/// `since` with a date.
struct SinceDate final : Computation {
  std::string typed;

  std::string text(const Variables& /*variables*/) const override {
    return "the time since " + typed + ", or since the date that is set";
  }
  bool can_be_set() const override { return true; }
};

/// `now`.
struct PresentTime final : Computation {
  static constexpr std::string_view name = "now";

  std::string text(const Variables& /*variables*/) const override { return "the clock"; }
};

/// Gives either of the two.
ComputationPtr read_timer(const Section& section, VariableScope& scope);

}  // namespace signgate::config
