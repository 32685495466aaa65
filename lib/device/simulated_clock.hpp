#pragma once

#include "base/bytes.hpp"
#include "text/markup.hpp"

namespace signgate::device {

/// The clock of a simulated Adaptive sign, which both of that maker's protocols set alike.
class SimulatedClock {
 public:
  /// Takes the special functions ' ', ''', ';' and '&'. False if the data is none of them, or
  /// wrong.
  bool set(ByteView function, TimePoint now) {
    const auto field = [&](std::size_t at, int first, int last) {
      const int number = read_digits(function.substr(at, 2)).value_or(-1);
      return number >= first && number <= last ? std::optional(number) : std::nullopt;
    };
    if (function.starts_with(' ') && function.size() == 5 && field(1, 0, 23) && field(3, 0, 59)) {
      set_to_.hour = *field(1, 0, 23);
      set_to_.minute = *field(3, 0, 59);
      set_at_ = now;
    } else if (function.starts_with(';') && function.size() == 7 && field(1, 1, 12) &&
               field(3, 1, 31) && field(5, 0, 99)) {
      set_to_.month = *field(1, 1, 12);
      set_to_.day = *field(3, 1, 31);
      set_to_.year = 2000 + *field(5, 0, 99);
    } else if (function.starts_with('&') && function.size() == 2 && field(1, 1, 7)) {
      set_to_.weekday = *field(1, 1, 7) - 1;
    } else if (function == "'S" || function == "'M") {
      twelve_hour_ = function == "'S";
    } else {
      return false;
    }
    return true;
  }

  LocalTime at(TimePoint now) const {
    using namespace std::chrono;
    const auto time = sys_days(year(set_to_.year) / set_to_.month / set_to_.day) +
                      hours(set_to_.hour) + minutes(set_to_.minute) +
                      floor<minutes>(now - set_at_.value_or(now));
    const year_month_day date(floor<days>(time));
    const auto minute_of_day = static_cast<int>((time - floor<days>(time)) / 1min);
    return {.year = static_cast<int>(date.year()),
            .month = static_cast<int>(static_cast<unsigned>(date.month())),
            .day = static_cast<int>(static_cast<unsigned>(date.day())),
            .weekday = set_to_.weekday,
            .hour = minute_of_day / 60,
            .minute = minute_of_day % 60};
  }

  text::Markup fill_in(const text::Markup& markup, TimePoint now) const {
    return text::with_clock(markup, at(now), twelve_hour_);
  }

  /// As it was last set: "2001-01-04 10:34".
  std::string describe() const {
    return fmt::format("{}-{:02}-{:02} {:02}:{:02}", set_to_.year, set_to_.month, set_to_.day,
                       set_to_.hour, set_to_.minute);
  }

  bool twelve_hour() const { return twelve_hour_; }

 private:
  LocalTime set_to_{.year = 2000, .month = 1, .day = 1};
  std::optional<TimePoint> set_at_;
  bool twelve_hour_ = true;
};

}  // namespace signgate::device
