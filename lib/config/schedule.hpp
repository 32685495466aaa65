#pragma once

#include <array>
#include <bitset>

#include "config/computation.hpp"

namespace signgate::config {

/// One entry under `schedules`, in local time.
struct Schedule {
  /// For each weekday from Sunday on, which of the month's: bits 0-4 for the first to the fifth,
  /// and bit 5 for the last.
  struct Days {
    using Which = std::bitset<6>;

    static Days all();
    bool has_weekday(std::size_t weekday) const { return which.at(weekday).any(); }
    bool has(std::chrono::local_days day) const;
    bool shares_a_day_with(const Days& other, std::size_t weekday) const;
    void add(const Days& more);

    std::array<Which, 7> which{};
  };

  /// From Monday to Sunday.
  struct Weeks {
    enum class Numbers { odd, even, any };  // in the order of the key's words

    int every = 1;
    std::chrono::local_days from{};  // a day in one of them
    Numbers numbers = Numbers::any;  // as ISO 8601 counts them

    Keys keys();
    bool has(std::chrono::local_days day) const;
  };
  struct Span {
    Days days;  // on which its shift begins
    std::chrono::minutes begin{};
    std::chrono::minutes end{};  // past 24 h if it goes over midnight
  };

  std::string name;
  Weeks weeks;
  std::vector<Span> shifts;
  std::vector<Span> breaks;
  std::vector<std::pair<std::chrono::local_days, std::chrono::local_days>> exceptions;

  static Keys keys();

  /// The parts of a shift of that day that are breaks, from that day's midnight.
  std::vector<Span> breaks_in(const Span& shift, std::chrono::local_days date) const;
};

/// "mon-fri", "mon,wed" or "first mon".
Result<Schedule::Days> read_days(std::string_view typed);
/// A schedule's `weeks`.
Schedule::Weeks read_weeks(const Section& schedule);
/// In lower case, and with the dash that a word processor makes of a hyphen turned back.
std::string plainly(std::string_view typed);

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
