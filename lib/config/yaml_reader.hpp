#pragma once

#include <filesystem>

#include "base/bytes.hpp"
#include "config/node.hpp"
#include "config/size_limit.hpp"

namespace signgate::config {

inline constexpr std::size_t max_file_size = 16 << 20;

/// One YAML document in any usual encoding, with aliases and merge keys resolved. Null if it
/// cannot be read.
NodePtr read_yaml(ByteView content, const std::string& file_name, SizeLimit& size,
                  Diagnostics& diagnostics);

}  // namespace signgate::config
