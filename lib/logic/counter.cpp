#include "logic/counter.hpp"

#include <cmath>

#include "base/scalar.hpp"

namespace signgate::logic {
namespace {

constexpr double small_step = 10;
constexpr double steps_in_a_jump = 4;
constexpr int longest_excursion = 3;  // in readings

double longest_step(double usual_step, const config::CounterLimits& limits) {
  return limits.max_step.value_or(std::max(small_step, steps_in_a_jump * usual_step));
}

/// From one reading to the next, as their word's bits count up.
class Move {
 public:
  Move(double from, double to, const config::CounterLimits& limits) : limits_(limits) {
    const bool is_signed = from < 0 || to < 0;
    const bool fits_16_bits =
        std::max(from, to) < (is_signed ? 0x1p15 : 0x1p16) && std::min(from, to) >= -0x1p15;
    const double word = fits_16_bits ? 0x1p16 : 0x1p32;
    top_ = is_signed ? word : limits.wraps_at.value_or(word);
    before_ = from < 0 ? from + word : from;
    after_ = to < 0 ? to + word : to;
  }

  double gain() const {
    if (after_ >= before_) return exact(after_ - before_);
    if (is_wrap()) return exact(top_ - before_ + after_);
    return is_reset() ? after_ : 0;
  }

  bool is_rise() const { return after_ >= before_; }
  bool is_small_step_back() const {
    return !is_rise() && !is_reset() && before_ - after_ <= small_step;
  }
  bool crosses_most_of_the_word() const { return after_ - before_ > 0.75 * top_; }

 private:
  bool is_reset() const { return after_ < 0.9 * before_ && (before_ - after_ > 2 || after_ <= 2); }

  /// A reset looks like a wrap, except that it seldom comes just below the top.
  bool is_wrap() const {
    const double to_top = top_ - before_;
    if (to_top < 0 || !is_reset()) return false;
    if (limits_.max_step) return to_top + after_ <= *limits_.max_step;
    if (limits_.wraps_at) return to_top <= top_ / 10;
    return after_ < before_ / 2 && to_top <= std::min(top_ / 16, std::max(top_ / 1024, 8 * after_));
  }

  /// Without the digits that the readings themselves do not have.
  double exact(double difference) const {
    const int whole_digits = 1 + static_cast<int>(std::log10(std::max({before_, after_, 1.0})));
    return rounded(difference, std::max(14 - whole_digits, 0));
  }

  const config::CounterLimits& limits_;
  double top_;
  double before_;
  double after_;
};

/// Drivers report a fault as a negative number, or as the largest that the word has.
bool is_error_code(double last, double reading) {
  constexpr double far = 1000;
  if (last >= 0 && reading < 0)
    return reading >= -far || Move(last, reading, {}).crosses_most_of_the_word();
  const bool is_largest = contains(std::array{0x1p15, 0x1p16, 0x1p31, 0x1p32}, reading + 1);
  return is_largest && std::abs(reading - last) > far;
}

}  // namespace

Counter::Gain Counter::follow(double reading, const config::CounterLimits& limits) {
  if (!last) {
    last = reading;
    return {.is_plain_rise = false};
  }
  if (reading == *last) return {};
  const double taken_back = return_to_track(reading, limits);
  Gain gain = step_to(reading, limits);
  gain.amount -= taken_back;
  gain.is_plain_rise = gain.is_plain_rise && taken_back == 0;
  return gain;
}

double Counter::return_to_track(double reading, const config::CounterLimits& limits) {
  const auto is_continued = [&](const Departure& it) {
    const double leap = std::abs(reading - *last);
    const bool goes_on = reading >= it.from || Move(it.from, reading, limits).is_small_step_back();
    return goes_on && leap > longest_step(it.usual_step, limits) &&
           std::abs(reading - it.from) < std::min(leap, std::abs(*last - it.from));
  };
  const auto found = std::find_if(departures.rbegin(), departures.rend(), is_continued);
  if (found == departures.rend()) return 0;
  const Departure track = *found;
  departures.erase(std::prev(found.base()), departures.end());
  for (Departure& earlier : departures) earlier.counted -= track.counted;
  last = track.from;
  usual_step = track.usual_step;
  return track.counted;
}

Counter::Gain Counter::step_to(double reading, const config::CounterLimits& limits) {
  const Move move(*last, reading, limits);
  // `last` stays, so that the climb back is not counted twice.
  if (reading == *last || move.is_small_step_back() || is_error_code(*last, reading)) return {};
  Gain gain{.amount = move.gain(), .is_plain_rise = move.is_rise()};
  if (limits.max_step && gain.amount > *limits.max_step) gain = {0, gain.amount, false};
  const double longest = longest_step(usual_step, limits);
  // 0 is no track: a fall back to it is a reset, unless `max_step` says that the rise was untrue.
  const bool departs = std::abs(reading - *last) > longest && (*last != 0 || limits.max_step);
  if (departs) departures.push_back({*last, usual_step});
  for (Departure& departure : departures) {
    departure.counted += gain.amount;
    ++departure.readings;
  }
  std::erase_if(departures, [](const Departure& it) { return it.readings > longest_excursion; });
  // One leap must not make the next look ordinary.
  if (gain.amount > 0) usual_step = departs ? std::min(gain.amount, longest) : gain.amount;
  last = reading;
  return gain;
}

void Counter::close_count() {
  for (Departure& departure : departures) departure.counted = 0;
}

}  // namespace signgate::logic
