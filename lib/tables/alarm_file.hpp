#pragma once

#include <map>

#include "tables/sheet.hpp"

namespace signgate::tables {

/// Rows below a header, and what their columns mean.
struct AlarmSheet {
  std::string name;
  char separator = 0;    // of a text file
  char list_mark = ',';  // between several values in a cell
  config::Position at;
  Words header;  // as typed; empty where a column has no name
  std::vector<Row> rows;
  std::map<std::string, std::size_t, std::less<>> roles;  // the column of each key of a row

  /// And not of the plant file, whose lists need no commas.
  bool is_of_file() const { return list_mark == ','; }
  std::optional<std::size_t> column_named(std::string_view wanted) const;
  std::optional<std::size_t> column_for(std::string_view role) const;
  std::string_view cell(const Row& row, std::string_view role) const {
    return row.cell(column_for(role));
  }
  /// Adds a column for that role, if it has none.
  void set(Row& row, const std::string& role, std::string_view text);
};

/// A tag whose value an export's text shows. The text has its name in braces.
struct LiveField {
  std::string tag;
  bool is_text = false;
  std::optional<int> decimals;
};

/// The rows that give no alarm, by the reason.
class Skips {
 public:
  struct Reason {
    std::string text;  // "no text"
    config::Position first;
    std::size_t count = 0;
    bool is_loss = false;  // they may well be alarms
  };

  void add(const config::Position& at, std::string reason) { note(at, std::move(reason), false); }
  void add_loss(const config::Position& at, std::string reason) {
    note(at, std::move(reason), true);
  }
  const std::vector<Reason>& reasons() const { return reasons_; }
  /// "5 with no text, 1 with no tag"
  std::string text() const;

 private:
  void note(const config::Position& at, std::string reason, bool is_loss);

  std::vector<Reason> reasons_;
};

/// A column whose name says that it matters, and that has no role.
struct IgnoredColumn {
  std::string name;  // as column_name() gives it
  std::string warning;
  config::Position at;
};

struct AlarmFile {
  enum class Origin {
    plant_file,
    own_table,
    exported,  // nobody edits its rows, so one that cannot be used does not refuse the rest
  };

  /// What stands in a text for a value that has no source.
  static constexpr std::string_view no_value = "--";

  Origin origin = Origin::own_table;
  std::string kind;  // for people: "a TIA Portal or WinCC export, in de-DE"
  std::vector<AlarmSheet> sheets;
  std::map<std::string, LiveField> fields;  // by name
  Words minor_classes;                      // those that are `low` unless the table says otherwise
  bool has_word_arrays = false;             // of a width that it does not say
  bool has_only_words = false;              // so a list of 0 and 1 is no list of bits
  Skips skips;
  std::vector<IgnoredColumn> ignored;
  std::string likely_columns;              // "columns: {bit: Bit No}", if the header suggests any
  std::optional<std::size_t> likely_tags;  // the column

  bool is_exported() const { return origin == Origin::exported; }
  /// Returns what stands for it in a text.
  std::string add_field(const LiveField& field);
};

/// An entry of a table's `columns`.
struct ColumnChoice {
  std::string name;    // of the role
  std::string column;  // a name, a number from 1, or "off"
  config::Position at;
};

/// What a table says of its file.
struct FileOptions {
  Words roles;       // that a column has by its name alone
  Words table_keys;  // that a row cannot have for itself
  std::string encoding;
  std::string sheet;
  std::string language;
  std::vector<ColumnChoice> columns;
  int first_row = 1;
};

struct NamedContent {
  std::string name;
  Bytes content;
};

/// Any of the kinds of file that a table takes. A second file has the limits of analog alarms.
AlarmFile read_alarm_file(const std::vector<NamedContent>& files, const FileOptions& options,
                          config::Diagnostics& diagnostics);

/// For rows that stand in the plant file, under the names of their keys.
AlarmFile file_of_rows(AlarmSheet sheet, const FileOptions& options);

}  // namespace signgate::tables
