#include "base/file.hpp"

#include <array>
#include <cerrno>
#include <cstring>
#include <fstream>

namespace signgate {

Result<Bytes> read_file(const std::filesystem::path& path, std::size_t limit) {
  std::ifstream file(path, std::ios::binary);
  Bytes content;
  for (std::array<char, 16384> block{}; file && content.size() <= limit;) {
    file.read(block.data(), block.size());
    content.append(block.data(), file.gcount());
  }
  if (content.size() > limit) {
    constexpr std::size_t mebibyte = 1 << 20;
    return fail(ErrorCode::too_long, "{} is larger than {}", path.string(),
                limit >= mebibyte ? fmt::format("{} MiB", limit / mebibyte)
                                  : fmt::format("{} bytes", limit));
  }
  if (!file.eof()) {
    return fail(ErrorCode::io_error, "cannot read {}: {}", path.string(), std::strerror(errno));
  }
  return content;
}

}  // namespace signgate
