#include "config/plant_files.hpp"

#include "base/file.hpp"

namespace signgate::config {

Result<Bytes> PlantFiles::read(const std::filesystem::path& path, std::size_t limit) {
  std::error_code ignored;
  if (reads_disk_ && !std::filesystem::is_regular_file(path, ignored))
    return fail(ErrorCode::io_error, "there is no file '{}'", path.string());
  return read_any(path, limit);
}

Result<Bytes> PlantFiles::read_any(const std::filesystem::path& path, std::size_t limit) {
  const std::string key = normal_path(path);
  if (const auto known = contents_.find(key); known != contents_.end()) return known->second;
  if (!reads_disk_) return fail(ErrorCode::io_error, "no copy of {} was kept", path.string());
  auto content = read_file(path, limit);
  if (content) contents_[key] = *content;
  return content;
}

}  // namespace signgate::config
