#pragma once

#include <filesystem>

#include "base/bytes.hpp"
#include "config/device_reader.hpp"
#include "config/plant.hpp"

namespace signgate::config {

/// Reads all that it can and reports the rest. `file` names the text in errors, and relative paths
/// start beside it.
Plant read_plant(ByteView content, const std::filesystem::path& file, const Catalog& catalog,
                 Diagnostics& diagnostics);

}  // namespace signgate::config
