#pragma once

#include "console/history.hpp"

namespace signgate::console {

struct BrokerTraffic {
  std::uint64_t received = 0;
  std::uint64_t dropped = 0;
  std::uint64_t malformed = 0;
};

/// In Prometheus's text format.
std::string metrics_of(const gateway::Plant& plant, const History& history,
                       const BrokerTraffic& traffic);

}  // namespace signgate::console
