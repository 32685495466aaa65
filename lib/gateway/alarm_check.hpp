#pragma once

#include "config/plant.hpp"
#include "families/registry.hpp"

namespace signgate::gateway {

/// Warns of what a sign will make of its tables' texts, and of rows that no sign shows.
void check_alarm_messages(const config::Plant& plant, const families::Registry& registry,
                          config::Diagnostics& diagnostics);

}  // namespace signgate::gateway
