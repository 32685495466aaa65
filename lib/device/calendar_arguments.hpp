#pragma once

#include "base/error.hpp"
#include "base/time.hpp"

namespace signgate::device {

/// "14:05" or "14:05:30".
Result<LocalTime> read_time_of_day(std::string_view typed);

/// "2026-12-24". The weekday is filled in.
Result<LocalTime> read_date(std::string_view typed);

}  // namespace signgate::device
