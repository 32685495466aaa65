#pragma once

#include <filesystem>

#include "base/bytes.hpp"
#include "base/error.hpp"

namespace signgate {

/// The whole file, unless it is larger than `limit`. Blocks: not for the event loop.
Result<Bytes> read_file(const std::filesystem::path& path, std::size_t limit);

/// Replaces it whole or not at all, with a file that only its owner can read. Blocks.
Result<> write_private_file(const std::filesystem::path& path, ByteView content);

/// Absolute, and without dots. Links are not followed.
std::string normal_path(const std::filesystem::path& path);

}  // namespace signgate
