#pragma once

#include "config/rise.hpp"

namespace signgate::logic {

/// Follows a PLC's counter. Each rise counts, and so does what follows a reset or a wrap. But if
/// the counter jumps, and soon jumps back to its track, the readings between were misreadings.
struct Counter {
  /// A place on the track from which it has lately jumped.
  struct Departure {
    double from = 0;
    double usual_step = 1;
    double counted = 0;  // since then
    int readings = 0;    // likewise
  };

  struct Gain {
    double amount = 0;   // below 0 if it takes misreadings back
    double refused = 0;  // a step that was longer than `max_step`
    /// It follows from the readings before and after it alone, so it can be worked out again.
    bool is_plain_rise = true;
  };

  Gain follow(double reading, const config::CounterLimits& limits = {});
  /// What has been counted so far cannot be taken back any more.
  void close_count();

  std::optional<double> last;
  double usual_step = 1;  // its last rise
  std::vector<Departure> departures;

 private:
  /// Goes back to the departure that this reading continues, if there is one. Returns what has been
  /// counted since.
  double return_to_track(double reading, const config::CounterLimits& limits);
  Gain step_to(double reading, const config::CounterLimits& limits);
};

}  // namespace signgate::logic
