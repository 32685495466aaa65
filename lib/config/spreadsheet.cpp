#include "config/spreadsheet.hpp"

#include <csv.h>

#include <boost/core/noncopyable.hpp>
#include <utility>

#include "text/unicode.hpp"

namespace signgate::config {
namespace {

constexpr std::size_t rows_above_header = 30;

std::string_view without_blanks(std::string_view cell) {
  constexpr std::string_view no_break_space = "\u00A0";
  for (cell = trim(cell); cell.starts_with(no_break_space);
       cell = trim(cell.substr(no_break_space.size()))) {
  }
  while (cell.ends_with(no_break_space))
    cell = trim(cell.substr(0, cell.size() - no_break_space.size()));
  return cell;
}

/// The rows of a text, one at a time. Empty rows and comments are passed over.
class RowReader : boost::noncopyable {
 public:
  RowReader(std::string_view text, char separator, Position start)
      : rest_(text), next_(std::move(start)) {
    csv_init(&parser_, CSV_REPALL_NL | CSV_STRICT_FINI);
    csv_set_delim(&parser_, separator);
    csv_set_space_func(&parser_, [](unsigned char letter) { return letter == ' ' ? 1 : 0; });
    csv_set_blk_size(&parser_, 64 << 10);
    next_.row = 1;
  }
  ~RowReader() { csv_free(&parser_); }

  std::optional<Spreadsheet::Row> next() {
    while (!rest_.empty() && !runaway_) {
      read_row();
      while (!row_.cells.empty() && row_.cells.back().empty()) row_.cells.pop_back();
      if (!row_.cells.empty() && !runaway_) return std::move(row_);
    }
    return std::nullopt;
  }

  /// The row in which a quote opens that swallows what follows.
  const std::optional<Position>& runaway() const { return runaway_; }

 private:
  void read_row() {
    row_ = {next_};
    ++next_.row;
    source_ = {};
    for (has_ended_ = false; !has_ended_ && !rest_.empty(); ++next_.line) {
      const std::string_view line = rest_.substr(0, rest_.find('\n') + 1);
      rest_.remove_prefix(line.size());
      has_ended_ = source_.empty() && line.starts_with("# ") &&
                   line.find(static_cast<char>(csv_get_delim(&parser_))) == std::string_view::npos;
      source_ = {source_.empty() ? line.data() : source_.data(), source_.size() + line.size()};
      if (!has_ended_) csv_parse(&parser_, line.data(), line.size(), on_cell, on_row_end, this);
    }
    if (!has_ended_) runaway_ = row_.at;
  }

  static void on_cell(void* data, std::size_t size, void* reader) {
    static_cast<RowReader*>(reader)->take({static_cast<const char*>(data), size});
  }
  static void on_row_end(int /*letter*/, void* reader) {
    static_cast<RowReader*>(reader)->has_ended_ = true;
  }

  void take(std::string_view cell) {
    // A stray quote is let pass, as in 3" pipe; but a cell of several lines must be properly
    // quoted.
    if (cell.find('\n') != std::string_view::npos &&
        source_.find('"' + join(split(cell, '"'), "\"\"") + '"') == std::string_view::npos)
      runaway_ = row_.at;
    if (row_.cells.size() < Spreadsheet::most_columns ||
        (row_.cells.size() == Spreadsheet::most_columns && !cell.empty()))
      row_.cells.emplace_back(without_blanks(cell));
  }

  csv_parser parser_{};
  std::string_view rest_;  // ends in a line break
  Position next_;
  Spreadsheet::Row row_;
  std::string_view source_;  // of that row
  bool has_ended_ = false;
  std::optional<Position> runaway_;
};

Result<std::string> decoded(ByteView content, const std::string& encoding) {
  if (content.starts_with("PK\3\4") || content.starts_with("\xD0\xCF\x11\xE0")) {
    return bad_payload(
        "this is a workbook, not a CSV file; export it: in Excel, File > Save As > CSV UTF-8, "
        "or in LibreOffice, File > Save As > Text CSV");
  }
  const Result<std::string> utf8 = text::to_utf8(content, encoding);
  if (!utf8) return fail(utf8.error());
  if (utf8->find('\0') != std::string::npos)
    return bad_payload("this is not a text file; save it as CSV");
  std::string lines;
  char previous = 0;
  for (const char letter : *utf8) {
    if (letter == '\x1A') continue;
    if (previous != '\r' || letter != '\n') lines += letter == '\r' ? '\n' : letter;
    previous = letter;
  }
  return lines + '\n';
}

struct Header {
  char separator = ',';
  int row = 0;
  std::ptrdiff_t known = 0;
};

Header find_header(std::string_view lines, const Words& known) {
  Header best;
  for (const char separator : {',', ';', '\t', '|'}) {
    RowReader reader(lines, separator, {});
    for (std::size_t count = 0; count < rows_above_header; ++count) {
      const auto row = reader.next();
      if (!row) break;
      const auto is_known = [&](const std::string& cell) {
        return contains(known, column_name(cell));
      };
      const Header header{separator, row->at.row, std::ranges::count_if(row->cells, is_known)};
      if (header.known > best.known) best = header;
    }
  }
  return best;
}

Words columns_in(const Spreadsheet::Row& header, Diagnostics& diagnostics) {
  Words columns;
  for (const std::string& cell : header.cells) {
    if (!cell.empty() && contains(columns, column_name(cell)))
      diagnostics.error(header.at, "two columns are named {}; rename one", quote(cell));
    columns.push_back(column_name(cell));
  }
  if (columns.size() > Spreadsheet::most_columns)
    diagnostics.error(header.at, "a table takes at most {} columns", Spreadsheet::most_columns);
  return columns;
}

}  // namespace

std::string column_name(std::string_view typed) {
  std::string name = lower(trim(typed));
  std::ranges::replace(name, ' ', '_');
  return name;
}

Spreadsheet read_spreadsheet(ByteView content, const std::string& file_name,
                             const std::string& encoding, const Words& known,
                             Diagnostics& diagnostics) {
  const Position start{std::make_shared<const std::string>(file_name)};
  const auto lines = decoded(content, encoding);
  const Header header = lines ? find_header(*lines, known) : Header{};
  if (header.known == 0) {
    diagnostics.error(
        start, "{}",
        lines ? "no row names the columns; start with one such as: bit,text,priority,zone"
              : lines.error().message);
    return {};
  }
  if (encoding.empty() && content.find('\0') == ByteView::npos && !text::is_utf8(content))
    diagnostics.warn(
        start,
        "the file is not UTF-8, so it is read as Windows-1252; give the table its 'encoding'");
  Spreadsheet sheet;
  RowReader reader(*lines, header.separator, start);
  Words typed_header;
  while (auto row = reader.next()) {
    if (row->at.row == header.row) {
      sheet.columns = columns_in(*row, diagnostics);
      typed_header = row->cells;
    }
    if (row->at.row < header.row || row->cells == typed_header) continue;
    if (sheet.rows.size() == Spreadsheet::most_rows) {
      diagnostics.error(row->at, "a table takes at most {} rows", Spreadsheet::most_rows);
      return {};
    }
    if (row->cells.size() > sheet.columns.size()) {
      diagnostics.error(row->at,
                        "it has more cells than the header has names; put a text with a {} in "
                        "double quotes, or name the column",
                        header.separator == '\t' ? "tab" : quote({&header.separator, 1}));
      continue;
    }
    sheet.rows.push_back(std::move(*row));
  }
  if (reader.runaway())
    diagnostics.error(
        *reader.runaway(),
        R"(a quote opens a cell and does not end it; write "Hot" oil as """Hot"" oil")");
  return sheet;
}

}  // namespace signgate::config
