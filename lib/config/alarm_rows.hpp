#pragma once

#include "config/alarm_table.hpp"
#include "config/section.hpp"
#include "config/spreadsheet.hpp"

namespace signgate::config {

/// The columns that have a meaning of their own.
Words alarm_columns();

/// Fills in the table's columns, rows and sources. `entry` gives what a row leaves out.
void read_alarm_rows(const Spreadsheet& sheet, const Section& entry, AlarmTable& table);

/// Turns each {name} of its topic into '+', and returns all the wildcards.
std::vector<Capture> take_captures(Source& source, Diagnostics& diagnostics);

}  // namespace signgate::config
