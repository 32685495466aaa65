#pragma once

#include <sqlite3.h>

#include <memory>
#include <string>

// What the state file and the history share.
namespace signgate::store {

using Statement = std::unique_ptr<sqlite3_stmt, decltype(&sqlite3_finalize)>;

inline Statement prepare(sqlite3* handle, const char* sql) {
  sqlite3_stmt* statement = nullptr;
  sqlite3_prepare_v2(handle, sql, -1, &statement, nullptr);
  return {statement, sqlite3_finalize};
}

/// The text must outlive the step.
inline void bind_text(sqlite3_stmt* statement, int index, const std::string& text) {
  sqlite3_bind_text(statement, index, text.data(), static_cast<int>(text.size()), SQLITE_STATIC);
}

inline std::string column(const Statement& statement, int index) {
  const auto* bytes = static_cast<const char*>(sqlite3_column_blob(statement.get(), index));
  return bytes != nullptr ? std::string(bytes, sqlite3_column_bytes(statement.get(), index)) : "";
}

}  // namespace signgate::store
