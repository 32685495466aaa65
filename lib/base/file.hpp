#pragma once

#include <filesystem>

#include "base/bytes.hpp"
#include "base/error.hpp"

namespace signgate {

/// The whole file, unless it is larger than `limit`. Blocks: not for the event loop.
Result<Bytes> read_file(const std::filesystem::path& path, std::size_t limit);

}  // namespace signgate
