#pragma once

#include "config/timer.hpp"
#include "logic/computed_variable.hpp"
#include "logic/source.hpp"
#include "logic/timetable.hpp"

// The variables that follow from the calendar alone, and so need no memory.

namespace signgate::logic {

/// Such as `shift.elapsed`. Between shifts the last one stands as it ended, with the number 0.
class ShiftFigure final : public ComputedVariable {
 public:
  static std::unique_ptr<ComputedVariable> make(const config::Variable& config,
                                                const config::ShiftFigure& entry, Builder& builder);
  ShiftFigure(const config::Variable& config, const Timetable& timetable, UpdateQueue& updates)
      : ComputedVariable(config, updates), timetable_(timetable) {}

 private:
  Outcome evaluate(TimePoint now, WallTime wall) override;

  const Timetable& timetable_;
};

/// `since` with a date: the plant file's, or the last on its `set/` input.
class SinceDate final : public ComputedVariable {
 public:
  static std::unique_ptr<ComputedVariable> make(const config::Variable& config,
                                                const config::SinceDate& entry, Builder& builder);
  SinceDate(const config::Variable& config, const Source& input, UpdateQueue& updates)
      : ComputedVariable(config, updates), input_(input) {}

  /// Whether its input may take that.
  static Result<> check(const Reading& reading, WallTime wall);

 private:
  Outcome evaluate(TimePoint now, WallTime wall) override;

  const Source& input_;
};

}  // namespace signgate::logic
