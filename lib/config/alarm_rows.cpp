#include <fnmatch.h>

#include "base/scalar.hpp"
#include "config/alarm_sources.hpp"
#include "config/read_row.hpp"
#include "config/row_cells.hpp"
#include "config/section.hpp"
#include "text/markup.hpp"
#include "text/unicode.hpp"

namespace signgate::config {
namespace {

using tables::AlarmSheet;
using tables::Row;
using Origin = tables::AlarmFile::Origin;

constexpr std::size_t longest_cell = 250;

/// Only `*` has a meaning in the pattern, as tags have brackets and backslashes.
bool matches_tag(std::string pattern, const std::string& tag) {
  replace_all(pattern, "[", "[[]");
  replace_all(pattern, "?", "[?]");
  return fnmatch(pattern.c_str(), tag.c_str(), FNM_NOESCAPE | FNM_CASEFOLD) == 0;
}

/// A spreadsheet saves a truth in its own language.
std::optional<bool> read_ticked(std::string_view cell) {
  const std::string word = lower(cell);
  if (contains(std::array{"wahr", "vrai", "vero", "verdadero", "ja"}, word)) return true;
  if (contains(std::array{"falsch", "faux", "falso", "nein"}, word)) return false;
  return read_bool(cell);
}

bool has_test(const AlarmRow& row) { return row.bit || row.test || !row.code.empty(); }

/// A row, with the sheet that knows its columns.
struct Line {
  const AlarmSheet& sheet;
  const Row& row;

  std::string_view operator[](std::string_view role) const { return sheet.cell(row, role); }
};

/// Reads each row of a file by itself.
class RowsReader {
 public:
  RowsReader(const tables::AlarmFile& file, const Section& entry, AlarmTable& table)
      : file_(file),
        entry_(entry),
        table_(table),
        diagnostics_(entry.diagnostics()),
        pool_(entry, table.sources),
        skips_(table.account.skips) {
    defaults_.priority = table.priority;
    defaults_.zones = zones_of(entry);
  }

  void read() {
    for (const AlarmSheet& sheet : file_.sheets) add_own_columns(sheet);
    for (const AlarmSheet& sheet : file_.sheets) read(sheet);
    skip_headings();
    report_unknown_classes();
    place_rows(std::move(rows_), file_, entry_, defaults_, table_);
  }

 private:
  void add_own_columns(const AlarmSheet& sheet) {
    constexpr std::array released_keys{"text", "bit",   "code", "name", "priority",  "zone",
                                       "slot", "topic", "path", "from", "sparkplug", "metric"};
    for (const std::string& typed : sheet.header) {
      const std::string name = column_name(typed);
      const bool is_own = file_.is_exported()
                              ? contains(std::array{"class", "group", "label"}, name)
                              : !name.empty() && !contains(released_keys, name);
      if (is_own) add_once(table_.columns, name);
    }
  }

  void read(const AlarmSheet& sheet) {
    const RowCells cells(sheet, table_);
    std::vector<std::optional<std::size_t>> own_columns;
    own_columns.reserve(table_.columns.size());
    for (const std::string& name : table_.columns) own_columns.push_back(sheet.column_named(name));
    const std::size_t heading_rows = rows_above_numbers(sheet);
    for (const Row& row : sheet.rows) {
      if (&row < sheet.rows.data() + heading_rows) {
        skips_.add_loss(row.at, "words in place of a number, like a header above 'first_row'");
        continue;
      }
      if (is_spare({sheet, row})) {
        skips_.add(row.at, "no text");
        continue;
      }
      ReadRow read{.alarm = defaults_, .at = row.at};
      if (const auto done = read_row(cells, {sheet, row}, read); !done) {
        refuse_row(row.at, done.error().message, file_, skips_, diagnostics_);
        continue;
      }
      read.alarm.cells.reserve(own_columns.size());
      for (const auto column : own_columns)
        read.alarm.cells.push_back(text::clipped(row.cell(column), longest_cell));
      rows_.push_back(std::move(read));
    }
  }

  /// Where the columns go by number, a title or a header shows by having no digit in them.
  static std::size_t rows_above_numbers(const AlarmSheet& sheet) {
    const auto column =
        sheet.column_for("bit") ? sheet.column_for("bit") : sheet.column_for("code");
    const auto has_number = [&](const Row& row) { return tables::has_digit(row.cell(column)); };
    const auto first = std::ranges::find_if(sheet.rows, has_number);
    const bool has_header =
        std::ranges::any_of(sheet.header, [](const auto& name) { return !name.empty(); });
    if (has_header || !std::all_of(first, sheet.rows.end(), [&](const Row& row) {
          return has_number(row) || row.cell(column).empty();
        }))
      return 0;
    return first == sheet.rows.end() ? 0 : first - sheet.rows.begin();
  }

  bool is_spare(const Line& line) const {
    return file_.origin != Origin::plant_file && line["text"].empty() && line["slot"].empty() &&
           !gives_only_rank(line);
  }

  /// The sender has the text.
  bool gives_only_rank(const Line& line) const {
    return table_.is_sent() && (!line["priority"].empty() || !line["zone"].empty());
  }

  Result<> read_row(const RowCells& cells, const Line& line, ReadRow& read) {
    for (const std::string_view column : {"text", "name", "code", "zone", "tag"}) {
      const std::string_view cell = line[column];
      if (file_.is_exported() && column == "text") continue;
      if (cell.size() > longest_cell && text::clipped(cell, longest_cell) != cell)
        return bad_argument("its {} is longer than {} characters", column, longest_cell);
    }
    for (const auto& [role, column] : line.sheet.roles) {
      if (line.row.cell(column) == tables::formula_without_value)
        return bad_argument("the formula for its {} has no value; open the workbook, and save it",
                            role);
    }
    return cells.read(line.row, read.alarm)
        .and_then([&] { return read_text(line, read.alarm); })
        .and_then([&] { return read_rank(line, read); })
        .and_then([&] { return table_.is_sent() ? join_sender(read) : find_source(line, read); });
  }

  Result<> read_text(const Line& line, AlarmRow& alarm) const {
    // An export's text is longer by the names of its fields.
    alarm.text = text::clipped(line["text"], 4 * longest_cell);
    if (alarm.text.empty() && alarm.slot)
      alarm.text = alarm.name.empty() ? fmt::format("Message {}", *alarm.slot) : alarm.name;
    if (alarm.text.empty() && !gives_only_rank(line))
      return bad_argument("it has no text; give it one, or remove the row");
    if (contains(std::array{"#N/A", "#NV", "#REF!", "#VALUE!", "#NAME?"}, alarm.text))
      diagnostics_.warn(line.row.at, "its text is the error of a formula, {}", alarm.text);
    // Braces have a use here, for variables and the levels of the topic.
    if (!file_.is_exported() && alarm.text.find('<') != std::string::npos &&
        text::looks_like_markup(join(split(alarm.text, '{'), "")))
      diagnostics_.warn(line.row.at,
                        "a row's text is plain, so {} is shown as it stands; put tags into the "
                        "text of the message that lists it",
                        quote(alarm.text));
    return {};
  }

  Result<> read_rank(const Line& line, ReadRow& read) {
    constexpr std::size_t most_named = 30;
    const std::string_view enabled = line["enabled"];
    const auto is_enabled = enabled.empty() ? true : read_ticked(enabled);
    if (!is_enabled) return bad_argument("enabled must be true or false, not {}", quote(enabled));
    if (!*is_enabled) read.left_out_for = "'enabled' false";
    const std::string_view word = line["priority"];
    read.alarm.has_own_priority = !word.empty();
    if (word.empty()) return {};
    const Priorities::Rank* rank = table_.priorities.find(word);
    if (rank == nullptr && unknown_classes_.empty()) first_unknown_class_ = line.row.at;
    Words& classes = rank != nullptr ? known_classes_ : unknown_classes_;
    if (classes.size() < most_named) add_once(classes, text::clipped(word, 64));
    if (rank != nullptr && !rank->priority) read.left_out_for = "a priority that is off";
    if (rank != nullptr && rank->priority) read.alarm.priority = *rank->priority;
    return {};
  }

  static Result<> join_sender(ReadRow& read) {
    if (read.alarm.code.empty()) return bad_argument("it needs the 'code' that is its alarm's id");
    read.source = 0;
    return {};
  }

  Result<> find_source(const Line& line, ReadRow& read) {
    std::string& tag = read.alarm.tag;
    const auto matches = [&](const std::string& pattern) { return matches_tag(pattern, tag); };
    if (!table_.tags.empty() && std::ranges::none_of(table_.tags, matches)) {
      read.left_out_for = "a tag that 'tags' does not name";
      return {};
    }
    SourcePool::Cells cells{read.at};
    for (const std::string& key : source_columns_) {
      if (!line[key].empty()) cells.own[key] = line[key];
    }
    read.has_own_source = !cells.own.empty();
    read.likely_tag = tag.empty() ? line.row.cell(file_.likely_tags) : tag;
    if (line.sheet.column_for("tag") || !tag.empty()) cells.tag = tag;
    const bool are_tags_used = pool_.takes_tags() || file_.is_exported();
    if (cells.tag == "" && are_tags_used && !read.has_own_source) {
      read.left_out_for = "no tag";
      read.is_loss = true;
      return {};
    }
    // Otherwise a column that has the name is the user's own.
    const bool is_chosen = entry_.has("columns") && entry_.node("columns")->find("tag");
    if (!are_tags_used && !is_chosen && !read.alarm.address && !tag.empty()) {
      if (!read.has_own_source && !index_named(table_.account.ignored, "tag"))
        table_.account.ignored.push_back({"tag",
                                          "the column 'tag' is ignored; put {tag} into the table's "
                                          "topic, or give 'tag: off' under 'columns'",
                                          line.sheet.at});
      tag.clear();
    }
    if (!pool_.has_source(cells)) return {};
    return pool_.find_or_add(cells).map([&](std::size_t source) { read.source = source; });
  }

  /// A row with nothing but words would otherwise be active whenever another row is.
  void skip_headings() {
    if (file_.origin != Origin::own_table) return;
    std::set<std::size_t> tested;
    bool is_any_usable = false;
    for (const ReadRow& row : rows_) {
      if (row.source && has_test(row.alarm)) tested.insert(*row.source);
      is_any_usable = is_any_usable || row.source;
    }
    for (ReadRow& row : rows_) {
      const bool is_bare = !has_test(row.alarm) && row.alarm.tag.empty() && !row.has_own_source;
      const bool is_among_others = row.source ? tested.contains(*row.source) : is_any_usable;
      if (!is_bare || !is_among_others || !row.left_out_for.empty()) continue;
      row.left_out_for = "no bit, code or source, like a heading";
      row.is_loss = true;
    }
  }

  void report_unknown_classes() const {
    if (unknown_classes_.empty()) return;
    const std::string line = table_.priorities.line_with(unknown_classes_, table_.priority);
    if (!file_.is_exported()) {
      diagnostics_.error(first_unknown_class_,
                         "unknown priority {}; use low, medium or high, or say what each means: {}",
                         quote(unknown_classes_.front()), line);
    } else if (unknown_classes_.size() + known_classes_.size() > 1 && file_.minor_classes.empty()) {
      entry_.warn(entry_.has("priorities") ? "priorities" : "file",
                  "classes without a priority count as {}; give each low, medium, high or off: {}",
                  name_of(table_.priority), line);
    }
  }

  const tables::AlarmFile& file_;
  const Section& entry_;
  AlarmTable& table_;
  Diagnostics& diagnostics_;
  SourcePool pool_;
  tables::Skips& skips_;
  const Words source_columns_ = names_in(source_columns());
  AlarmRow defaults_;
  std::vector<ReadRow> rows_;
  Words known_classes_;
  Words unknown_classes_;
  Position first_unknown_class_;
};

}  // namespace

void read_alarm_rows(const tables::AlarmFile& file, const Section& entry, AlarmTable& table) {
  RowsReader(file, entry, table).read();
}

}  // namespace signgate::config
