#pragma once

#include <filesystem>

#include "config/plant.hpp"
#include "config/plant_files.hpp"
#include "config/section.hpp"

namespace signgate::config {

/// The entries under `alarms`, with their files. Blocks.
std::vector<AlarmTable> read_alarm_tables(const Section& plant, const std::filesystem::path& folder,
                                          PlantFiles& files);

/// Drops the columns that no message or button names, as each active alarm carries its own.
void keep_named_columns(Plant& plant);

}  // namespace signgate::config
