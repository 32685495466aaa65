#pragma once

#include "config/alarm_table.hpp"

namespace signgate::cli {

/// The lines that `check` prints for a table.
Words summary_of(const config::AlarmTable& table);

}  // namespace signgate::cli
