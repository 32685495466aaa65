#pragma once

#include "base/bytes.hpp"
#include "config/diagnostics.hpp"

namespace signgate::config {

/// The rows below a header, without the empty ones.
struct Spreadsheet {
  static constexpr std::size_t largest_file = 8 << 20;
  static constexpr std::size_t most_rows = 50'000;
  static constexpr std::size_t most_columns = 64;

  struct Row {
    Position at;
    Words cells;  // the empty ones at the end are left out

    std::string_view cell(std::optional<std::size_t> column) const {
      return column && *column < cells.size() ? std::string_view(cells[*column]) : "";
    }
  };

  Words columns;  // as column_name() gives them
  std::vector<Row> rows;
};

/// In lower case, with '_' for a space.
std::string column_name(std::string_view typed);

/// CSV or TSV as spreadsheet programs save it and people type it. The header is the early row that
/// has the most of the `known` columns. `encoding` may be empty.
Spreadsheet read_spreadsheet(ByteView content, const std::string& file_name,
                             const std::string& encoding, const Words& known,
                             Diagnostics& diagnostics);

}  // namespace signgate::config
