#pragma once

#include "base/timekeeper.hpp"
#include "logic/source.hpp"
#include "logic/variable.hpp"

namespace signgate::logic {

/// The newest word of a variable's source or of its `set/` input.
class SourceVariable final : public Variable {
 public:
  /// Either may be null.
  SourceVariable(const config::Variable& config, const Timekeeper& clock, const Source* source,
                 const Source* input)
      : Variable(config), clock_(clock), sources_{source, input} {}

  /// Works it out from its signals. An error leaves it as it was.
  Result<> compute(TimePoint now);
  /// The same after this signal has taken a reading.
  Result<> follow(const Signal& signal, TimePoint now);
  /// The same after so many readings, all of its kind.
  Result<> catch_up(std::size_t readings, TimePoint now);
  TimePoint stale_at() const;

  bool is_verified() const override;
  const Sample* last_sample() const override { return newest_sample(read_as()); }
  const Sample* last_whole() const override { return newest_sample(ReadAs::whole); }

  TimePoint expiry = never;  // its earliest entry in the logic's queue

 private:
  const Signal* newest(ReadAs read_as) const;
  const Sample* newest_sample(ReadAs read_as) const;
  TimePoint time_of(const Sample& sample) const;

  const Timekeeper& clock_;
  std::array<const Source*, 2> sources_;
};

}  // namespace signgate::logic
