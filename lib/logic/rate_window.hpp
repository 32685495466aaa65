#pragma once

#include <vector>

#include "base/time.hpp"

namespace signgate::logic {

/// What a counter has gained of late, in a bounded number of stretches however often it is read.
struct RateWindow {
  static constexpr int stretches_in_window = 60;

  /// Within it, the gain counts as even.
  struct Stretch {
    WallTime from;
    WallTime to;
    double gain = 0;
  };

  /// It was gained at some time between those two.
  void add(const Stretch& stretch, Duration length);
  /// Drops what has left the window that ends then.
  void move_to(WallTime end, Duration length);
  double gain_since(WallTime begin) const;

  std::vector<Stretch> stretches;  // in order
};

}  // namespace signgate::logic
