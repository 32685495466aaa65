#include "logic/rate_window.hpp"

#include <algorithm>

namespace signgate::logic {

void RateWindow::add(const Stretch& stretch, Duration length) {
  const Duration grain = length / stretches_in_window;
  if (!stretches.empty()) {
    Stretch& last = stretches.back();
    // The messages of a gap all begin with it.
    const bool is_of_same_gap =
        std::chrono::abs(stretch.from - last.from) < grain && stretch.to < last.to + grain;
    if ((is_of_same_gap && stretch.from < last.to) || stretch.to < last.from + grain) {
      last = {std::min(last.from, stretch.from), std::max(last.to, stretch.to),
              last.gain + stretch.gain};
      return;
    }
  }
  stretches.push_back(stretch);
  if (std::ssize(stretches) <= 2 * stretches_in_window) return;
  stretches[1].from = std::min(stretches[0].from, stretches[1].from);
  stretches[1].gain += stretches[0].gain;
  stretches.erase(stretches.begin());
}

void RateWindow::move_to(WallTime end, Duration length) {
  std::erase_if(stretches, [&](const Stretch& it) { return it.to <= end - length || it.to > end; });
}

double RateWindow::gain_since(WallTime begin) const {
  double gain = 0;
  for (const Stretch& it : stretches) {
    if (it.from >= begin) {
      gain += it.gain;
    } else if (it.to > begin) {
      gain += it.gain * to_seconds(it.to - begin) / to_seconds(it.to - it.from);
    }
  }
  return gain;
}

}  // namespace signgate::logic
