#include "base/file.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstring>
#include <fstream>

namespace signgate {
namespace {

bool grant(int file, const FileRights& rights) {
  const bool changes_hands = rights.owner || rights.group;
  if (changes_hands && fchown(file, rights.owner.value_or(-1), rights.group.value_or(-1)) != 0)
    return false;
  return rights.mode == FileRights().mode || fchmod(file, rights.mode) == 0;
}

}  // namespace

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

Result<> replace_file(const std::filesystem::path& path, ByteView content,
                      const FileRights& rights) {
  const std::string draft = path.string() + ".new";
  unlink(draft.c_str());
  const int file = open(draft.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, S_IRUSR | S_IWUSR);
  for (ssize_t count = 1; file >= 0 && !content.empty() && count > 0;) {
    count = write(file, content.data(), content.size());
    if (count > 0) content.remove_prefix(count);
  }
  const bool is_written = file >= 0 && content.empty() && grant(file, rights) && fsync(file) == 0 &&
                          rename(draft.c_str(), path.c_str()) == 0;
  const int cause = errno;
  if (file >= 0) close(file);
  if (is_written) return {};
  unlink(draft.c_str());
  return fail(ErrorCode::io_error, "cannot write {}: {}", path.string(), std::strerror(cause));
}

std::string normal_path(const std::filesystem::path& path) {
  std::error_code ignored;
  return std::filesystem::absolute(path, ignored).lexically_normal();
}

}  // namespace signgate
