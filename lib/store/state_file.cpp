#include "store/state_file.hpp"

#include <unistd.h>

#include "base/bytes.hpp"

namespace signgate::store {

bool StateFile::is_read_only(const std::filesystem::path& file) {
  return access(file.c_str(), R_OK) == 0 &&
         (access(file.c_str(), W_OK) != 0 || access(file.parent_path().c_str(), W_OK) != 0);
}

Result<Storage::Documents> StateFile::read_copy_of(const std::filesystem::path& file) {
  namespace fs = std::filesystem;
  // /tmp may be on the same disk.
  std::string folder = "/dev/shm/signgate-XXXXXX";
  if (mkdtemp(folder.data()) == nullptr) folder = "/tmp/signgate-XXXXXX";
  if (folder.starts_with("/tmp") && mkdtemp(folder.data()) == nullptr)
    return fail(ErrorCode::io_error, "it is read-only, and there is no place for a copy");
  const std::string copy = folder + "/state.db";
  std::error_code error;
  for (const char* part : {"-wal", ""}) {
    if (fs::copy_file(file.string() + part, copy + part, error))
      fs::permissions(copy + part, fs::perms::owner_all, error);
  }
  auto documents =
      error ? fail(ErrorCode::io_error, "{}", error.message())
            : open(copy, 0s).and_then([](StateFile state_file) { return state_file.read(); });
  fs::remove_all(folder, error);
  return documents;
}

Result<StateFile> StateFile::open(const std::filesystem::path& file, Duration busy_timeout) {
  std::error_code ignored;  // opening the file reports it
  std::filesystem::create_directories(file.parent_path(), ignored);
  auto sql = Connection::open(
      file, SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE, busy_timeout,
      "another program is using it; if that is another gateway, give each its own state_dir or id");
  if (!sql) return fail(sql.error());
  // An exclusive lock keeps a second gateway out, and lets the WAL work without shared memory.
  const auto format =
      sql->execute("PRAGMA locking_mode = EXCLUSIVE; PRAGMA cache_size = -256").and_then([&] {
        return sql->format(format_version);
      });
  if (!format) return fail(format.error());
  const auto verdict = sql->query("PRAGMA quick_check(1)");
  if (!verdict) return fail(verdict.error());
  if (*verdict != "ok") return bad_payload("{}", escaped(*verdict));
  return StateFile(std::move(*sql), *format);
}

Result<Storage::Documents> StateFile::read() {
  Storage::Documents documents;
  if (format_ == 0) return documents;
  const Statement select = sql_.prepare("SELECT key, document FROM state");
  if (!select) return bad_payload("{}", sql_.failure().value().message);
  const Result<> read =
      sql_.for_each_row(select, [&] { documents[column(select, 0)] = column(select, 1); });
  if (!read) return fail(read.error());
  migration_ = migrate(format_, format_version, documents);
  return documents;
}

Result<> StateFile::write(const Storage::Changes& changes) {
  // Small pages make a write of a few rows small. Without room to convert the file, large ones do.
  if (format_ != format_version)
    (void)sql_.execute(
        "PRAGMA journal_mode = DELETE; PRAGMA page_size = 1024; PRAGMA temp_store = MEMORY; "
        "VACUUM");
  auto written =
      sql_.execute("PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; BEGIN IMMEDIATE")
          .and_then([&] { return format_ == format_version ? Result<>() : upgrade(); })
          .and_then([&] { return write_rows(changes); })
          .and_then([&] { return sql_.execute("COMMIT"); });
  if (written) {
    format_ = format_version;
    migration_.clear();
  } else {
    (void)sql_.execute("ROLLBACK");
  }
  return written;
}

Result<> StateFile::upgrade() {
  return sql_
      .execute(fmt::format("CREATE TABLE IF NOT EXISTS state (key TEXT PRIMARY KEY, document TEXT "
                           "NOT NULL); PRAGMA user_version = {}",
                           format_version))
      .and_then([&] { return write_rows(migration_); });
}

Result<> StateFile::write_rows(const Storage::Changes& changes) {
  const Statement put = sql_.prepare(
      "INSERT INTO state VALUES (?1, ?2) ON CONFLICT (key) DO UPDATE SET document = ?2");
  const Statement remove = sql_.prepare("DELETE FROM state WHERE key = ?1");
  if (!put || !remove) return sql_.failure();
  for (const auto& [key, document] : changes) {
    sqlite3_stmt* statement = document ? put.get() : remove.get();
    sqlite3_reset(statement);
    bind_text(statement, 1, key);
    if (document) bind_text(statement, 2, *document);
    if (sqlite3_step(statement) != SQLITE_DONE) return sql_.failure();
  }
  return {};
}

}  // namespace signgate::store
