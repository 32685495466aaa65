#pragma once

#include "store/history_file.hpp"
#include "unit/checks.hpp"

namespace signgate::test::history {

inline const WallTime noon = from_unix_milliseconds(1'797'768'000'000);

struct File {
  File() {
    REQUIRE(mkdtemp(folder.data()) != nullptr);
    history.emplace(store::HistoryFile::open(path()).value());
  }
  ~File() {
    std::error_code ignored;
    std::filesystem::remove_all(folder, ignored);
  }
  File(const File&) = delete;
  File& operator=(const File&) = delete;

  std::string path() const { return folder + "/a?b#c %41.db"; }
  Words names(const store::HistoryFilter& filter, std::optional<int> most = std::nullopt) const {
    Words found;
    CHECK(store::HistoryFile::open_to_read(path())->read(
        filter, most,
        [&](const store::Event& event) { return found.push_back(event.name), true; }));
    return found;
  }

  std::string folder = std::filesystem::temp_directory_path() / "signgate-XXXXXX";
  std::optional<store::HistoryFile> history;
};

}  // namespace signgate::test::history
