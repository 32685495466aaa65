#pragma once

#include "console/recent.hpp"

namespace signgate::console {

/// What only the running service knows.
struct ServiceStats {
  std::uint64_t received = 0;
  std::uint64_t dropped = 0;
  std::uint64_t malformed = 0;
  Duration loop_lag{};
};

/// In Prometheus's text format.
std::string metrics_of(const gateway::Plant& plant, const Recent& recent,
                       const ServiceStats& stats);

}  // namespace signgate::console
