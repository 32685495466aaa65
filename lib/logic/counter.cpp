#include "logic/counter.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace signgate::logic {
namespace {

constexpr double small_step = 10;
constexpr double long_step = 1000;

/// From one reading to the next, as their word's bits count up.
struct Move {
  Move(double from, double to) {
    const bool is_signed = from < 0 || to < 0;
    const bool fits_16_bits =
        std::max(from, to) < (is_signed ? 0x1p15 : 0x1p16) && std::min(from, to) >= -0x1p15;
    range = fits_16_bits ? 0x1p16 : 0x1p32;
    before = from < 0 ? from + range : from;
    after = to < 0 ? to + range : to;
  }

  double rise() const { return after - before; }
  /// A reset looks like a wrap, except that it seldom comes just below the top.
  bool is_wrap() const {
    const double to_top = range - before;
    return after < before / 2 && to_top > 0 &&
           to_top <= std::min(range / 16, std::max(range / 1024, 8 * after));
  }
  bool is_reset() const { return after < 0.9 * before && (rise() < -2 || after <= 2); }

  double range;
  double before;
  double after;
};

/// Drivers report a fault as a negative number, or as the largest that the word has.
bool is_error_code(double last, double reading) {
  const Move move(last, reading);
  if (last >= 0 && reading < 0) return reading >= -long_step || move.rise() > 0.75 * move.range;
  const bool is_largest = reading + 1 == 0x1p15 || reading + 1 == 0x1p16 || reading + 1 == 0x1p31 ||
                          reading + 1 == 0x1p32;
  return is_largest && std::abs(reading - last) > long_step;
}

}  // namespace

double Counter::follow(double reading) {
  if (!last || reading == *last) return last = reading, 0;
  const double near = std::max(small_step, 4 * usual_step);
  if (const double beyond = doubted ? Move(doubted->from, reading).rise() : -1;
      beyond >= 0 && (beyond <= near || (*last == 0 && !is_error_code(doubted->from, reading)))) {
    const Jump fault = *std::exchange(doubted, std::nullopt);
    last = fault.from;
    return follow(reading) - fault.counted;
  }
  const Move move(*last, reading);
  // Ignore a small step back and keep `last`, so that the climb back is not counted twice.
  const bool steps_back = move.rise() < 0 && move.rise() >= -small_step && !move.is_reset();
  if (steps_back || is_error_code(*last, reading)) return 0;

  const double risen = move.is_wrap()    ? move.rise() + move.range
                       : move.is_reset() ? move.after
                                         : std::max(0.0, move.rise());
  const bool is_jump = move.before > near && (reading == 0 || risen > small_step * near);
  doubted = is_jump ? std::optional(Jump{*last, risen}) : std::nullopt;
  if (!is_jump && risen > 0) usual_step = risen;
  last = reading;
  return risen;
}

}  // namespace signgate::logic
