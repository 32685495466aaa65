#include "tables/columns.hpp"
#include "tables/exports.hpp"
#include "tables/xml.hpp"
#include "text/unicode.hpp"

namespace signgate::tables {
namespace {

struct XmlKind {
  std::string_view root;
  Result<> (*read)(const XmlFile&, AlarmFile&);
};

constexpr XmlKind xml_kinds[] = {
    {"alarms", read_factorytalk}, {"RSLogix5000Content", read_l5x}, {"TcPlcObject", read_twincat}};

Result<std::string> root_of(std::string_view xml) {
  std::string root;
  const auto read = XmlReader().read_utf8(xml, [&](const Ending& ending) -> Result<> {
    root = ending.elements.front().name;
    return bad_payload("that is enough");
  });
  if (root.empty() && !read) return fail(read.error());
  return root;
}

bool has_texts(const AlarmSheet& sheet) {
  return sheet.column_for("text") || sheet.column_for("slot");
}

/// Tells which kind of file it is, and has that read.
class FileReader {
 public:
  FileReader(FileOptions options, config::Diagnostics& diagnostics)
      : options_(std::move(options)), diagnostics_(diagnostics) {}

  Result<> add(ByteView content, const config::Position& start) {
    if (is_workbook(content)) return add_workbook(content, start);
    if (!options_.sheet.empty()) return bad_argument("this is no workbook, so it has no 'sheet'");
    const auto text = text::to_utf8(content, options_.encoding);
    if (!text) return fail(text.error());
    if (text->find('\0') != std::string::npos)
      return bad_payload("this is not a text file; save it as CSV or .xlsx");
    if (options_.encoding.empty() && content.find('\0') == ByteView::npos &&
        !text::is_utf8(content))
      diagnostics_.warn(
          start,
          "the file is not UTF-8, so it is read as Windows-1252; give the table its 'encoding'");
    const std::string_view rest = trim(*text);
    if (rest.starts_with('<') && rest.ends_with('>')) return add_xml(rest, start);
    const bool is_json = (rest.starts_with('{') && rest.ends_with('}')) ||
                         (rest.starts_with('[') && rest.ends_with(']') && rest.find('{') < 16);
    if (is_json) return bad_payload("this is JSON, which no table takes; save it as CSV or .xlsx");
    sheets_.push_back(read_csv(*text, start, header_words(options_), diagnostics_));
    if (!sheets_.back().is_full()) return {};
    return fail(ErrorCode::too_long, "a table takes at most {} rows", most_rows);
  }

  Result<AlarmFile> finish() {
    if (file_.sheets.empty()) {
      if (auto read = read_sheets(); !read) return fail(read.error());
    }
    for (AlarmSheet& sheet : file_.sheets) {
      assign_chosen_roles(sheet, options_, diagnostics_);
      if (file_.is_exported()) continue;
      note_unused_columns(sheet, options_, file_);
      if (!has_texts(sheet) && options_.columns.empty()) return fail(lack_of_texts(sheet));
      if (!has_texts(sheet) && !index_named(options_.columns, "text"))
        return bad_argument("no column has the texts; give 'text' under 'columns'");
    }
    return std::move(file_);
  }

 private:
  Result<> add_workbook(ByteView content, const config::Position& start) {
    const auto is_named = [&](const std::string& name) {
      return lower(trim(name)) == lower(options_.sheet);
    };
    auto workbook = read_workbook(content, start, [&](const std::string& name, bool is_hidden) {
      return options_.sheet.empty() ? !is_hidden : is_named(name) || name == "Limits";
    });
    if (!workbook) return fail(workbook.error());
    if (!options_.sheet.empty() && std::ranges::none_of(workbook->sheet_names, is_named))
      return bad_argument("it has no sheet {}; {}", quote(options_.sheet),
                          without_controls(suggest(options_.sheet, workbook->sheet_names)));
    std::stable_partition(workbook->sheets.begin(), workbook->sheets.end(),
                          [&](const Sheet& sheet) { return is_named(sheet.name); });
    std::ranges::move(workbook->sheets, std::back_inserter(sheets_));
    return {};
  }

  Result<> add_xml(std::string_view xml, const config::Position& start) {
    const auto root = root_of(xml);
    if (!root) return fail(root.error());
    const auto* kind = std::ranges::find(xml_kinds, *root, &XmlKind::root);
    if (kind == std::end(xml_kinds))
      return bad_payload(
          "this is XML with the root {}, and no export of FactoryTalk View ME, Logix or TwinCAT; "
          "save it as CSV or .xlsx",
          quote(*root));
    if (options_.first_row > 1) return bad_argument("this is XML, so it has no 'first_row'");
    file_.origin = AlarmFile::Origin::exported;
    return kind->read({xml, start, options_.language}, file_);
  }

  Result<> read_sheets() {
    std::vector<AlarmSheet> sheets;
    sheets.reserve(sheets_.size());
    for (Sheet& sheet : sheets_) sheets.push_back(with_header(std::move(sheet), options_));
    if (sheets.empty()) return bad_payload("it has no sheet that is not hidden; give 'sheet'");
    file_.origin = AlarmFile::Origin::exported;
    if (is_logix(sheets.front()) && !index_named(options_.columns, "text")) {
      if (const auto picked = pick_language({}, options_.language); !picked)
        return fail(picked.error());
      return read_logix(sheets.front(), file_);
    }
    for (const AlarmSheet& sheet : sheets) check_lengths(sheet, diagnostics_);
    if (std::ranges::any_of(sheets, is_wincc))
      return read_wincc(std::move(sheets), options_.language, file_);
    file_.origin = AlarmFile::Origin::own_table;
    return read_own_table(std::move(sheets));
  }

  Result<> read_own_table(std::vector<AlarmSheet> sheets) {
    if (!options_.language.empty()) {
      if (index_named(options_.columns, "text"))
        return bad_argument("'language' names the column of the texts, and so does 'columns'");
      options_.columns.push_back({"text", options_.language, sheets.front().at});
    }
    for (AlarmSheet& sheet : sheets) assign_named_roles(sheet, options_);
    const auto fits = [&](const AlarmSheet& sheet) {
      return !sheet.rows.empty() && has_chosen_columns(sheet, options_) &&
             (has_texts(sheet) || !options_.columns.empty());
    };
    if (options_.sheet.empty()) std::stable_partition(sheets.begin(), sheets.end(), fits);
    AlarmSheet& sheet = sheets.front();
    if (options_.sheet.empty() && sheets.size() > 1 && fits(sheets[1]))
      diagnostics_.warn(sheet.at, "the sheet {} is not read; give each table its 'sheet'",
                        quote(sheets[1].name));
    for (std::size_t column = 0; column < sheet.header.size(); ++column) {
      const std::string& name = sheet.header[column];
      if (!name.empty() && sheet.column_named(name) != column)
        diagnostics_.error(sheet.at, "two columns are named {}; rename one", quote(name));
    }
    clean_wincc_cells(sheet, file_);
    file_.kind = sheet.separator == 0 ? fmt::format("a table in the sheet {}", quote(sheet.name))
                                      : "a table";
    if (sheet.header.empty()) file_.kind += " without a header";
    file_.sheets.push_back(std::move(sheet));
    return {};
  }

  Error lack_of_texts(const AlarmSheet& sheet) const {
    if (sheet.header.empty())
      return error_of(ErrorCode::bad_payload,
                      "no row names the columns; start with one such as: bit,text,priority,zone; "
                      "or give the table their numbers, as in columns: {{bit: 1, text: 2}}");
    if (file_.likely_columns.find("text: ") == std::string::npos)
      return error_of(ErrorCode::bad_payload,
                      "no column is named 'text'; give the table columns: {{text: ...}}, and {}",
                      without_controls(suggest("text", sheet.header)));
    return error_of(ErrorCode::bad_payload,
                    "no column is named 'text'; tell the table what its columns hold, as in {}",
                    file_.likely_columns);
  }

  FileOptions options_;
  config::Diagnostics& diagnostics_;
  std::vector<Sheet> sheets_;
  AlarmFile file_;
};

}  // namespace

AlarmFile read_alarm_file(const std::vector<NamedContent>& files, const FileOptions& options,
                          config::Diagnostics& diagnostics) {
  const auto start_of = [](const NamedContent& file) {
    return config::Position{std::make_shared<const std::string>(file.name)};
  };
  FileReader reader(options, diagnostics);
  for (const NamedContent& file : files) {
    const config::Position start = start_of(file);
    if (const auto added = reader.add(file.content, start); !added) {
      diagnostics.error(start, "{}", added.error().message);
      return {};
    }
  }
  auto read = diagnostics.checked(start_of(files.front()), reader.finish());
  if (read && files.size() > 1 && !read->has_only_words)
    diagnostics.error(start_of(files.back()), "'limits' is for the analog alarms of TIA Portal");
  return std::move(read).value_or(AlarmFile());
}

AlarmFile file_of_rows(AlarmSheet sheet, const FileOptions& options) {
  AlarmFile file{.origin = AlarmFile::Origin::plant_file};
  assign_named_roles(sheet, options);
  note_unused_columns(sheet, options, file);
  file.sheets.push_back(std::move(sheet));
  return file;
}

}  // namespace signgate::tables
