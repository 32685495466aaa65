#pragma once

#include <filesystem>
#include <map>

#include "base/file.hpp"

namespace signgate::config {

/// The plant file with its maps and tables, as they were when they were read. Files that hold a
/// secret are not among them.
class PlantFiles {
 public:
  using Contents = std::map<std::string, Bytes>;  // by absolute path

  /// Reads from the disk.
  PlantFiles() = default;
  /// Has these, and no others.
  explicit PlantFiles(Contents kept) : contents_(std::move(kept)), reads_disk_(false) {}

  /// Fails unless it is a plain file within the limit. Blocks.
  Result<Bytes> read(const std::filesystem::path& path, std::size_t limit) {
    std::error_code ignored;
    if (reads_disk_ && !std::filesystem::is_regular_file(path, ignored))
      return fail(ErrorCode::io_error, "there is no file '{}'", path.string());
    return read_any(path, limit);
  }

  /// The same for the plant file itself, which may be a pipe.
  Result<Bytes> read_any(const std::filesystem::path& path, std::size_t limit) {
    const std::string key = normal_path(path);
    if (const auto known = contents_.find(key); known != contents_.end()) return known->second;
    if (!reads_disk_) return fail(ErrorCode::io_error, "no copy of {} was kept", path.string());
    auto content = read_file(path, limit);
    if (content) contents_[key] = *content;
    return content;
  }

  const Contents& contents() const { return contents_; }

 private:
  Contents contents_;
  bool reads_disk_ = true;
};

}  // namespace signgate::config
