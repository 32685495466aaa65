#pragma once

#include "base/bytes.hpp"
#include "text/markup.hpp"

namespace signgate::device {

/// The clock of a simulated Adaptive sign, which both of that maker's protocols set alike.
class SimulatedClock {
 public:
  /// Takes the special functions ' ', ''', ';' and '&'. False if the data is none of them, or
  /// wrong.
  bool set(ByteView function, TimePoint now);

  LocalTime at(TimePoint now) const;
  text::Markup fill_in(const text::Markup& markup, TimePoint now) const {
    return text::with_clock(markup, at(now), twelve_hour_);
  }

  /// As it was last set: "2001-01-04 10:34".
  std::string describe() const;
  bool twelve_hour() const { return twelve_hour_; }

 private:
  LocalTime set_to_{.year = 2000, .month = 1, .day = 1};
  std::optional<TimePoint> set_at_;
  bool twelve_hour_ = true;
};

}  // namespace signgate::device
