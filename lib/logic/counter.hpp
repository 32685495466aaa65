#pragma once

#include <optional>

namespace signgate::logic {

/// Follows a PLC's counter through its resets, its wraps, and faults in reading it.
struct Counter {
  /// A fall to 0 or a leap. If the next reading continues from `from`, the jump was a misreading
  /// and `counted` is taken back.
  struct Jump {
    double from = 0;
    double counted = 0;
  };

  /// What it has risen by with this reading. That is below 0 if it takes a leap back.
  double follow(double reading);

  std::optional<double> last;
  double usual_step = 1;
  std::optional<Jump> doubted;
};

}  // namespace signgate::logic
