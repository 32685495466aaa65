#pragma once

#include "gateway/plant.hpp"

namespace signgate::runtime {

/// "3 of 4 devices online; broker connected"
std::string status_line(const gateway::Plant& plant);

/// Whether every device is online, the broker is there, the state is stored and no plant file has
/// been refused. For a device that cannot answer, its bus must be up.
bool is_in_order(const gateway::Plant& plant);

}  // namespace signgate::runtime
