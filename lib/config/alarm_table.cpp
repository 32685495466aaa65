#include "config/alarm_table.hpp"

#include "base/scalar.hpp"
#include "config/plant.hpp"
#include "config/plant_files.hpp"
#include "config/section.hpp"
#include "config/spreadsheet.hpp"
#include "text/unicode.hpp"

namespace signgate::config {
namespace {

Spreadsheet sheet_in_file(const Section& table, const std::filesystem::path& folder,
                          PlantFiles& files) {
  Diagnostics& diagnostics = table.diagnostics();
  const std::filesystem::path path = (folder / table.text("file").value_or("")).lexically_normal();
  const std::string encoding = table.text("encoding").value_or("");
  if (!diagnostics.checked(table.at("encoding"), text::to_utf8("", encoding))) return {};
  const auto content =
      diagnostics.checked(table.at("file"), files.read(path, Spreadsheet::largest_file));
  if (!content) return {};
  return read_spreadsheet(*content, path.string(), encoding, alarm_columns(), diagnostics);
}

std::string cell_of(const Node::Entry& entry, Diagnostics& diagnostics) {
  const Node& value = *entry.value;
  Words items;
  for (const NodePtr& item : value.items) items.push_back(item->scalar);
  if (value.kind == Node::Kind::mapping || value.cut_by_comment ||
      (value.kind == Node::Kind::list && column_name(entry.name) != "zone"))
    diagnostics.error(value.at, "{} must be a single value; put it in quotes", escaped(entry.name));
  return value.kind == Node::Kind::list ? join(items) : std::string(trim(value.scalar));
}

Spreadsheet sheet_in_plant_file(const Section& table) {
  Spreadsheet sheet;
  for (const NodePtr& node : table.list("rows")) {
    if (node->kind != Node::Kind::mapping) {
      table.diagnostics().error(node->at,
                                "a row must be a mapping, such as {{bit: 0, text: Guard open}}");
      continue;
    }
    Spreadsheet::Row& row = sheet.rows.emplace_back(Spreadsheet::Row{node->at});
    for (const Node::Entry& entry : node->entries) {
      const std::string name = column_name(entry.name);
      const std::size_t column = index_of(sheet.columns, name).value_or(sheet.columns.size());
      if (column == Spreadsheet::most_columns) {
        table.diagnostics().error(entry.at, "a table takes at most {} columns", column);
        return {};
      }
      if (column == sheet.columns.size()) sheet.columns.push_back(name);
      row.cells.resize(std::max(row.cells.size(), column + 1));
      row.cells[column] = cell_of(entry, table.diagnostics());
    }
  }
  return sheet;
}

AckButton read_button(const NodePtr& node, const AlarmTable& table, Diagnostics& diagnostics) {
  AckButton button;
  const Section section(node, button.keys(), "ack", diagnostics);
  finish_comparison(button.press, section);
  button.zones = zones_of(section);
  button.captures = take_captures(button.press.source, diagnostics);
  if (section.count_given(Source::ways()) == 0 && node->kind != Node::Kind::scalar)
    section.error("", "ack needs the button's 'topic', 'from' or 'sparkplug'");
  for (const Capture& capture : button.captures) {
    if (!capture.name.empty() && !contains(table.fields, capture.name))
      section.error("topic", "the table's topics have no level named {}; write '+' for any button",
                    quote(capture.name));
  }
  return button;
}

Escalation read_escalation(const NodePtr& node, Diagnostics& diagnostics) {
  Escalation escalation;
  const Section section(node, escalation.keys(), "escalate", diagnostics);
  escalation.zones = zones_of(section);
  if (section.count_given({"zone", "priority"}) == 0)
    section.error("", "escalate needs a further 'zone' to show in, or a 'priority'");
  return escalation;
}

void summarise(AlarmTable& table) {
  table.fields = to_words(alarm_fields);
  append(table.fields, table.columns);
  for (const AlarmSource& source : table.sources) {
    for (const Capture& capture : source.captures) {
      if (!capture.name.empty()) add_once(table.fields, capture.name);
    }
  }
  for (const AlarmRow& row : table.rows) {
    table.zones.insert(row.zones.begin(), row.zones.end());
    if (row.slot) table.slots.insert(*row.slot);
  }
  if (table.escalation)
    table.zones.insert(table.escalation->zones.begin(), table.escalation->zones.end());
}

AlarmTable read_table(const Node::Entry& entry, const std::filesystem::path& folder,
                      PlantFiles& files, Diagnostics& diagnostics) {
  AlarmTable table{.name = entry.name, .at = entry.at};
  const Section section(entry.value, table.keys(), "alarm table " + quote(entry.name), diagnostics);
  if (section.count_given({"file", "rows"}) != 1) {
    diagnostics.error(entry.at, "alarm table {} needs either a 'file' or 'rows'",
                      quote(entry.name));
    return table;
  }
  read_alarm_rows(
      section.has("file") ? sheet_in_file(section, folder, files) : sheet_in_plant_file(section),
      section, table);
  // A file that is caught while it is being saved must not end every alarm.
  if (table.rows.empty() && diagnostics.ok())
    section.error(section.has("file") ? "file" : "rows", "alarm table {} has no rows",
                  quote(entry.name));
  for (std::string& code : table.normal_codes) code = code_key(code);
  if (const NodePtr escalation = section.node("escalate"))
    table.escalation = read_escalation(escalation, diagnostics);
  summarise(table);
  for (const NodePtr& button : section.list("ack"))
    table.buttons.push_back(read_button(button, table, diagnostics));
  return table;
}

}  // namespace

std::string AlarmTable::sharing_topic() const {
  for (const AckButton& button : buttons) {
    if (button.press.source.topic.empty()) continue;
    Words levels = split(button.press.source.topic, '/');
    for (const Capture& capture : button.captures) levels[capture.level] = "all";
    return join(levels, "/") + "/shared";
  }
  return "";
}

std::string code_key(std::string_view typed) {
  const std::string word = lower(trim(typed));
  if (is_long_id(word)) return word.substr(word.find_first_not_of('0'));
  const auto number = read_number(word.starts_with("16#") ? "0x" + word.substr(3) : word);
  return number ? format_number(*number) : word;
}

Result<Words> zones_in(std::string_view typed) {
  std::string list = lower(typed);
  const auto is_numeral = [](const std::string& word) {
    return word.size() == 1 || read_number(word);
  };
  Words words = split(list, ' ');
  std::erase(words, "");
  for (std::size_t at = 1; at < words.size(); ++at) {
    const std::string& before = words[at - 1];
    if (is_numeral(words[at].substr(0, words[at].find_first_of(",;"))) && !is_numeral(before) &&
        std::isalpha(static_cast<unsigned char>(before.back())) != 0)
      return bad_argument(
          "a space parts two zones, so {} is not one; write {}, or put a comma between two",
          quote(typed), quote(before + "_" + words[at]));
  }
  std::ranges::replace_if(
      list, [](char letter) { return contains(std::string_view(",;\t\n"), letter); }, ' ');
  Words zones;
  for (std::string& zone : split(list, ' ')) {
    if (!zone.empty()) add_once(zones, std::move(zone));
  }
  return zones;
}

Words zones_of(const Section& section) {
  const auto zones = zones_in(join(section.values().value("zone", Words{})));
  return section.diagnostics().checked(section.at("zone"), zones).value_or(Words{});
}

Keys AckButton::keys() {
  return press.source.keys(&press.bit) +
         Keys{{press.equals, param::text("equals", "the value that is a press").list(32)},
              param::text("zone", "only the alarms of these zones").list(32)};
}

Keys Escalation::keys() {
  return {
      {after,
       duration("after", "how long an alarm may go unacknowledged", 100ms, 24h * 30).required()},
      param::text("zone", "where it then shows as well").list(32),
      priority_key(priority, "its priority from then on")};
}

Keys AlarmTable::keys() {
  using shape::one_or_list;
  return Keys{param::text("file", "a CSV or TSV file of its rows"),
              param::text("encoding", "the file's code page, such as windows-1250"),
              nested("rows", "its rows, in place of a file",
                     one_or_list(shape::of<AlarmRow>("", Shape::Kind::open_mapping)))} +
         keys_of<Source>() + delays.keys() +
         Keys{priority_key(priority, "for rows without their own; default high"),
              param::text("zone", "for rows without their own").list(32),
              {normal_codes,
               param::text("normal", "the codes besides 0 that mean no fault").list(32)},
              nested("ack", "a button that acknowledges, or a list of them",
                     one_or_list(shape::of<AckButton>())),
              nested("escalate", "what happens to an alarm that nobody acknowledges",
                     shape::of<Escalation>())};
}

std::vector<AlarmTable> read_alarm_tables(const Section& plant, const std::filesystem::path& folder,
                                          PlantFiles& files) {
  constexpr std::size_t most_tables = 200;
  std::vector<AlarmTable> tables;
  std::size_t rows = 0;
  for (const Node::Entry& entry : plant.named("alarms")) {
    tables.push_back(read_table(entry, folder, files, plant.diagnostics()));
    rows += tables.back().rows.size();
    if (rows <= Spreadsheet::most_rows && tables.size() <= most_tables) continue;
    plant.diagnostics().error(entry.at,
                              "a plant takes at most {} alarm tables, with {} rows in all",
                              most_tables, Spreadsheet::most_rows);
    break;
  }
  return tables;
}

void keep_named_columns(Plant& plant) {
  std::set<std::string> named;
  for (const Device& device : plant.devices) {
    for (const AlarmMessage& message : device.alarm_messages)
      named.insert(message.fields.begin(), message.fields.end());
  }
  for (AlarmTable& table : plant.alarms) {
    for (const AckButton& button : table.buttons) {
      for (const Capture& capture : button.captures) named.insert(capture.name);
    }
    const auto kept_of = [&](const Words& cells) {
      Words kept;
      for (std::size_t column = 0; column < cells.size(); ++column) {
        if (named.contains(table.columns[column])) kept.push_back(cells[column]);
      }
      return kept;
    };
    for (AlarmRow& row : table.rows) row.cells = kept_of(row.cells);
    table.columns = kept_of(table.columns);
  }
}

}  // namespace signgate::config
