#pragma once

#include <array>
#include <bitset>

#include "config/computation.hpp"

namespace signgate::config {

/// One entry under `schedules`, in local time.
struct Schedule {
  using Days = std::bitset<7>;  // 0 is Sunday
  struct Span {
    Days days;  // on which its shift begins
    std::chrono::minutes begin{};
    std::chrono::minutes end{};  // past 24 h if it goes over midnight
  };

  std::string name;
  std::vector<Span> shifts;
  std::vector<Span> breaks;
  std::vector<std::pair<std::chrono::local_days, std::chrono::local_days>> exceptions;

  static Keys keys();

  /// The parts of a shift of that day that are breaks, from that day's midnight.
  std::vector<Span> breaks_in(const Span& shift, unsigned weekday) const;
};

/// Such as `shift.elapsed`. It is no entry of the plant file, and has no keys.
struct ShiftFigure final : Computation {
  enum class Kind { elapsed, remaining, length, number };
  static constexpr std::array<std::string_view, 4> names{"elapsed", "remaining", "length",
                                                         "number"};

  std::string schedule;
  Kind kind = Kind::elapsed;

  std::string text(const Variables& /*variables*/) const override { return "schedule " + schedule; }
};

/// What "shift" or "shift.break" stands for.
struct Period {
  std::size_t schedule = 0;
  bool is_break = false;
};

/// The error names the periods that there are.
Result<Period> find_period(const std::vector<Schedule>& schedules, std::string_view name);

/// Those under the plant file's `schedules`.
std::vector<Schedule> read_schedules(const Section& top);

}  // namespace signgate::config
