#pragma once

#include <filesystem>

#include "store/sqlite.hpp"
#include "store/storage.hpp"

namespace signgate::store {

/// The state file. Its calls block.
class StateFile {
 public:
  static constexpr int format_version = 3;

  /// The error's code is bad_payload for a damaged file, and unsupported for a later format.
  /// It waits for another program's lock as long as `busy_timeout`.
  static Result<StateFile> open(const std::filesystem::path& file, Duration busy_timeout);

  /// SQLite has to write in order to read a file that has a WAL, so a read-only one is copied.
  static bool is_read_only(const std::filesystem::path& file);
  static Result<Storage::Documents> read_copy_of(const std::filesystem::path& file);

  bool has_moved() const { return sql_.has_moved(); }

  /// In the present format. An older file is brought to it by the first write.
  Result<Storage::Documents> read();
  Result<> write(const Storage::Changes& changes);

 private:
  StateFile(Connection sql, int format) : sql_(std::move(sql)), format_(format) {}
  Result<> upgrade();
  Result<> write_rows(const Storage::Changes& changes);

  Connection sql_;
  int format_;  // 0: the file is new
  Storage::Changes migration_;
};

}  // namespace signgate::store
