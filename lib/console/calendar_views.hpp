#pragma once

#include "logic/logic.hpp"

namespace signgate::console {

/// Such as Europe/Berlin, if the computer says.
std::optional<std::string> name_of_time_zone();
/// With its offsets for as long as a history can be, so that a browser needs no rules of its own.
Json time_zone_view(const std::optional<std::string>& name, WallTime now);

/// The shifts and the days that a report is usually wanted for.
Json periods_view(const logic::Logic& logic, WallTime now);

}  // namespace signgate::console
