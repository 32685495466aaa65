#pragma once

#include <sqlite3.h>

#include <memory>

#include "base/error.hpp"
#include "base/time.hpp"

// What the state file and the history share.
namespace signgate::store {

using Statement = std::unique_ptr<sqlite3_stmt, decltype(&sqlite3_finalize)>;

/// One open SQLite file. An error's code is bad_payload if the file is damaged.
class Connection {
 public:
  /// `if_busy` is the error for a lock that outlasts `busy_timeout`, in place of SQLite's words.
  static Result<Connection> open(const std::string& name, int flags, Duration busy_timeout,
                                 std::string if_busy = "");

  /// Its `user_version`. One above `newest` fails as unsupported.
  Result<int> format(int newest) const;
  bool has_moved() const;
  sqlite3* handle() const { return handle_.get(); }
  int rows_changed() const { return sqlite3_changes(handle_.get()); }

  Result<> execute(const std::string& sql) const;
  /// Null if it fails.
  Statement prepare(const std::string& sql) const;
  /// The first column of the first row.
  Result<std::string> query(const std::string& sql) const;
  Result<> for_each_row(const Statement& select, const std::function<void()>& visit) const;
  /// Of the last call that failed.
  tl::unexpected<Error> failure() const;

 private:
  std::unique_ptr<sqlite3, decltype(&sqlite3_close)> handle_{nullptr, sqlite3_close};
  std::string if_busy_;
};

/// The text must outlive the step.
inline void bind_text(sqlite3_stmt* statement, int index, const std::string& text) {
  sqlite3_bind_text(statement, index, text.data(), static_cast<int>(text.size()), SQLITE_STATIC);
}

/// Good until the next step.
inline std::string_view column_view(const Statement& statement, int index) {
  const auto* bytes = static_cast<const char*>(sqlite3_column_blob(statement.get(), index));
  if (bytes == nullptr) return "";
  return {bytes, static_cast<std::size_t>(sqlite3_column_bytes(statement.get(), index))};
}

inline std::string column(const Statement& statement, int index) {
  return std::string(column_view(statement, index));
}

}  // namespace signgate::store
