#pragma once

#include <filesystem>
#include <memory>

#include "base/error.hpp"
#include "base/time.hpp"
#include "store/storage.hpp"

struct sqlite3;

namespace signgate::store {

/// The state file. Its calls block.
class Database {
 public:
  static constexpr int format_version = 2;

  /// The error's code is bad_payload for a damaged file, and unsupported for a later format.
  /// It waits for another program's lock as long as `patience`.
  static Result<Database> open(const std::filesystem::path& file, Duration patience);

  /// SQLite has to write in order to read a file that has a log, so a read-only one is copied.
  static bool is_read_only(const std::filesystem::path& file);
  static Result<Storage::Documents> read_copy_of(const std::filesystem::path& file);

  bool has_moved() const;

  /// In the present format. An older file is brought to it by the first write.
  Result<Storage::Documents> read();
  Result<> write(const Storage::Changes& changes);

 private:
  struct Closer {
    void operator()(sqlite3* handle) const;
  };

  Database() = default;
  Result<> execute(const char* sql);
  Result<std::string> ask(const char* sql);
  Result<> upgrade();
  Result<> write_rows(const Storage::Changes& changes);
  tl::unexpected<Error> failure() const;

  std::unique_ptr<sqlite3, Closer> handle_;
  int format_ = 0;  // 0: the file is new
  Storage::Changes migration_;
};

}  // namespace signgate::store
