#include "store/database.hpp"

#include <unistd.h>

#include "base/bytes.hpp"
#include "store/migration.hpp"
#include "store/sqlite.hpp"

namespace signgate::store {

void Database::Closer::operator()(sqlite3* handle) const { sqlite3_close(handle); }

bool Database::is_read_only(const std::filesystem::path& file) {
  return access(file.c_str(), R_OK) == 0 &&
         (access(file.c_str(), W_OK) != 0 || access(file.parent_path().c_str(), W_OK) != 0);
}

Result<Storage::Documents> Database::read_copy_of(const std::filesystem::path& file) {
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
  auto documents = error
                       ? fail(ErrorCode::io_error, "{}", error.message())
                       : open(copy, 0s).and_then([](Database database) { return database.read(); });
  fs::remove_all(folder, error);
  return documents;
}

bool Database::has_moved() const {
  int moved = 0;
  sqlite3_file_control(handle_.get(), "main", SQLITE_FCNTL_HAS_MOVED, &moved);
  return moved != 0;
}

Result<Database> Database::open(const std::filesystem::path& file, Duration patience) {
  std::error_code ignored;  // opening the file reports it
  std::filesystem::create_directories(file.parent_path(), ignored);
  Database database;
  sqlite3* handle = nullptr;
  const int opened =
      sqlite3_open_v2(file.c_str(), &handle, SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE, nullptr);
  database.handle_.reset(handle);
  if (opened != SQLITE_OK) return database.failure();

  // An exclusive lock keeps a second gateway out, and lets the log work without shared memory.
  sqlite3_busy_timeout(handle, static_cast<int>(patience / 1ms));
  const auto version =
      database.execute("PRAGMA locking_mode = EXCLUSIVE; PRAGMA cache_size = -256").and_then([&] {
        return database.ask("PRAGMA user_version");
      });
  if (!version) return fail(version.error());
  if (read_digits(*version) > format_version) {
    return fail(ErrorCode::unsupported,
                "it has format {}, from a later signgate; this one reads {}", *version,
                format_version);
  }
  const auto verdict = database.ask("PRAGMA quick_check(1)");
  if (!verdict) return fail(verdict.error());
  if (*verdict != "ok") return fail(ErrorCode::bad_payload, "{}", escaped(*verdict));
  database.format_ = read_digits(*version).value_or(0);
  return database;
}

Result<Storage::Documents> Database::read() {
  Storage::Documents documents;
  if (format_ == 0) return documents;
  const Statement select = prepare(handle_.get(), "SELECT key, document FROM state");
  if (!select) return fail(ErrorCode::bad_payload, "{}", sqlite3_errmsg(handle_.get()));
  int step = 0;
  while ((step = sqlite3_step(select.get())) == SQLITE_ROW)
    documents[column(select, 0)] = column(select, 1);
  if (step != SQLITE_DONE) return failure();
  migration_ = migration_from(format_, documents);
  apply_changes(migration_, documents);
  return documents;
}

Result<> Database::write(const Storage::Changes& changes) {
  auto written = execute("PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; BEGIN IMMEDIATE")
                     .and_then([&] { return format_ == format_version ? Result<>() : upgrade(); })
                     .and_then([&] { return write_rows(changes); })
                     .and_then([&] { return execute("COMMIT"); });
  if (written) {
    format_ = format_version;
    migration_.clear();
  } else {
    (void)execute("ROLLBACK");
  }
  return written;
}

Result<> Database::upgrade() {
  return execute(
             fmt::format("CREATE TABLE IF NOT EXISTS state (key TEXT PRIMARY KEY, document TEXT "
                         "NOT NULL); PRAGMA user_version = {}",
                         format_version)
                 .c_str())
      .and_then([&] { return write_rows(migration_); });
}

Result<> Database::write_rows(const Storage::Changes& changes) {
  const Statement put =
      prepare(handle_.get(),
              "INSERT INTO state VALUES (?1, ?2) ON CONFLICT (key) DO UPDATE SET document = ?2");
  const Statement remove = prepare(handle_.get(), "DELETE FROM state WHERE key = ?1");
  if (!put || !remove) return failure();
  for (const auto& [key, document] : changes) {
    sqlite3_stmt* statement = document ? put.get() : remove.get();
    sqlite3_reset(statement);
    bind_text(statement, 1, key);
    if (document) bind_text(statement, 2, *document);
    if (sqlite3_step(statement) != SQLITE_DONE) return failure();
  }
  return {};
}

Result<> Database::execute(const char* sql) {
  if (sqlite3_exec(handle_.get(), sql, nullptr, nullptr, nullptr) != SQLITE_OK) return failure();
  return {};
}

Result<std::string> Database::ask(const char* sql) {
  const Statement statement = prepare(handle_.get(), sql);
  if (!statement || sqlite3_step(statement.get()) != SQLITE_ROW) return failure();
  return column(statement, 0);
}

tl::unexpected<Error> Database::failure() const {
  const int code = sqlite3_errcode(handle_.get());
  if (code == SQLITE_BUSY)
    return fail(ErrorCode::io_error,
                "another program is using it; if that is another gateway, give each its own "
                "state_dir or id");
  return fail(code == SQLITE_CORRUPT || code == SQLITE_NOTADB ? ErrorCode::bad_payload
                                                              : ErrorCode::io_error,
              "{}", sqlite3_errmsg(handle_.get()));
}

}  // namespace signgate::store
