#pragma once

#include <sys/stat.h>

#include <filesystem>

#include "base/bytes.hpp"
#include "base/error.hpp"

namespace signgate {

/// The whole file, unless it is larger than `limit`. Blocks: not for the event loop.
Result<Bytes> read_file(const std::filesystem::path& path, std::size_t limit);

struct FileRights {
  mode_t mode = S_IRUSR | S_IWUSR;
  std::optional<uid_t> owner;  // if not the writer's own
  std::optional<gid_t> group;
};

/// Whole or not at all. As a rule, only its owner can then read it. Blocks.
Result<> replace_file(const std::filesystem::path& path, ByteView content,
                      const FileRights& rights = {});

/// Absolute, and without dots. Links are not followed.
std::string normal_path(const std::filesystem::path& path);

}  // namespace signgate
