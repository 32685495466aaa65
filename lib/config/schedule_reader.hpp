#pragma once

#include "config/schedule.hpp"
#include "config/section.hpp"

namespace signgate::config {

/// Those under the plant file's `schedules`.
std::vector<Schedule> read_schedules(const Section& top);

}  // namespace signgate::config
