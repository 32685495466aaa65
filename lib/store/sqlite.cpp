#include "store/sqlite.hpp"

#include "base/bytes.hpp"

namespace signgate::store {

Result<Connection> Connection::open(const std::string& name, int flags, Duration busy_timeout,
                                    std::string if_busy) {
  Connection connection;
  connection.if_busy_ = std::move(if_busy);
  sqlite3* handle = nullptr;
  const int opened = sqlite3_open_v2(name.c_str(), &handle, flags, nullptr);
  connection.handle_.reset(handle);
  if (opened != SQLITE_OK) return connection.failure();
  sqlite3_busy_timeout(handle, static_cast<int>(busy_timeout / 1ms));
  return connection;
}

Result<int> Connection::format(int newest) const {
  const auto version = query("PRAGMA user_version");
  if (!version) return fail(version.error());
  const int format = read_digits(*version).value_or(0);
  if (format <= newest) return format;
  return fail(ErrorCode::unsupported, "it has format {}, from a later signgate; this one reads {}",
              format, newest);
}

bool Connection::has_moved() const {
  int moved = 0;
  sqlite3_file_control(handle_.get(), "main", SQLITE_FCNTL_HAS_MOVED, &moved);
  return moved != 0;
}

Result<> Connection::execute(const std::string& sql) const {
  if (sqlite3_exec(handle_.get(), sql.c_str(), nullptr, nullptr, nullptr) != SQLITE_OK)
    return failure();
  return {};
}

Statement Connection::prepare(const std::string& sql) const {
  sqlite3_stmt* statement = nullptr;
  sqlite3_prepare_v2(handle_.get(), sql.c_str(), -1, &statement, nullptr);
  return {statement, sqlite3_finalize};
}

Result<std::string> Connection::query(const std::string& sql) const {
  const Statement statement = prepare(sql);
  if (!statement || sqlite3_step(statement.get()) != SQLITE_ROW) return failure();
  return column(statement, 0);
}

Result<> Connection::for_each_row(const Statement& select,
                                  const std::function<void()>& visit) const {
  int step = sqlite3_step(select.get());
  for (; step == SQLITE_ROW; step = sqlite3_step(select.get())) visit();
  return step == SQLITE_DONE ? Result<>() : failure();
}

tl::unexpected<Error> Connection::failure() const {
  const int code = sqlite3_errcode(handle_.get());
  if (code == SQLITE_BUSY && !if_busy_.empty()) return fail(ErrorCode::io_error, "{}", if_busy_);
  return fail(code == SQLITE_CORRUPT || code == SQLITE_NOTADB ? ErrorCode::bad_payload
                                                              : ErrorCode::io_error,
              "{}", sqlite3_errmsg(handle_.get()));
}

}  // namespace signgate::store
