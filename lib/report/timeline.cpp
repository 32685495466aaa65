#include "report/timeline.hpp"

#include <algorithm>
#include <array>

namespace signgate::report {
namespace {

Duration step_for(Duration length) {
  constexpr int most_steps = 100;
  constexpr std::array<Duration, 10> steps{1min, 5min, 15min, 30min,   1h,
                                           3h,   6h,   24h,   24h * 7, 24h * 28};
  const auto* fitting =
      std::ranges::find_if(steps, [&](Duration it) { return length / it < most_steps; });
  return fitting != steps.end() ? *fitting : length / 24h / most_steps * 24h + 24h;
}

}  // namespace

Timeline Timeline::between(WallTime since, WallTime until) {
  Timeline timeline{.step = step_for(until - since)};
  const Duration offset = local_time(since).utc_offset;
  Duration reading = since.time_since_epoch() + offset;
  reading -= reading % std::min<Duration>(timeline.step, 24h);
  // Short steps go through an hour that repeats. Long ones keep to the clock on the wall.
  const auto start_at = [&](Duration local) {
    const std::chrono::local_seconds on_wall(std::chrono::floor<std::chrono::seconds>(local));
    return timeline.step > 1h ? from_local_time(on_wall) : WallTime(local - offset);
  };
  do {
    timeline.starts.push_back(start_at(reading));
    reading += timeline.step;
  } while (start_at(reading) < until);
  timeline.counts.resize(timeline.starts.size());
  return timeline;
}

void Timeline::count(WallTime at) {
  const auto later = std::upper_bound(starts.begin() + 1, starts.end(), at);
  ++counts[later - starts.begin() - 1];
}

}  // namespace signgate::report
