#include "config/alarm_table.hpp"

#include "base/file.hpp"
#include "base/scalar.hpp"
#include "config/alarm_sources.hpp"
#include "config/plant.hpp"
#include "config/section.hpp"

namespace signgate::config {
namespace {

AlarmButton read_button(const NodePtr& node, AlarmButton::Action action, const AlarmTable& table,
                        Diagnostics& diagnostics) {
  AlarmButton button{action};
  const char* key = action == AlarmButton::Action::ack ? "ack" : "reset";
  const Section section(node, button.keys(), key, diagnostics);
  finish_comparison(button.press, section);
  button.zones = zones_of(section);
  button.captures = take_captures(button.press.source, diagnostics);
  if (section.count_given(Source::ways()) == 0 && node->kind != Node::Kind::scalar)
    section.error("", "{} needs the button's 'topic', 'from' or 'sparkplug'", key);
  for (const Capture& capture : button.captures) {
    if (!capture.name.empty() && !contains(table.fields, capture.name))
      section.error("topic", "the table's topics have no level named {}; write '+' for any button",
                    quote(capture.name));
  }
  return button;
}

std::vector<Escalation> read_escalations(const Section& table) {
  constexpr std::size_t most_levels = 8;
  std::vector<Escalation> levels;
  for (const NodePtr& node : table.list("escalate")) {
    Escalation level;
    const Section section(node, level.keys(), "escalate", table.diagnostics());
    level.zones = zones_of(section);
    if (section.count_given({"zone", "priority"}) == 0)
      section.error("", "escalate needs a further 'zone' to show in, or a 'priority'");
    if (!levels.empty() && section.is_valid("after") && level.after <= levels.back().after)
      section.error("after",
                    "each level counts from the alarm's start, so this one must come after {}",
                    format_duration(levels.back().after));
    if (levels.size() == most_levels) {
      section.error("", "escalate takes at most {} levels", most_levels);
      break;
    }
    levels.push_back(std::move(level));
  }
  return levels;
}

void check_latching(const AlarmTable& table, const Section& section) {
  for (const char* key : {"reset", "momentary"}) {
    if (section.has(key) && !section.has("latch"))
      section.error(key, "{} is for alarms that stay; give the table 'latch: reset'", key);
  }
  const auto has_delay = [](const AlarmRow& row) { return row.on_delay > 0s; };
  if (table.is_momentary && (table.delays.any() || std::ranges::any_of(table.rows, has_delay)))
    section.error("momentary", "a momentary press has no length, so it takes no delay");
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
    if (!row.tag.empty()) add_once(table.fields, "tag");
    if (row.slot) table.slots.insert(*row.slot);
  }
  if (table.is_sent()) {
    const Words& usual = table.sources.front().unknown_code->zones;
    table.zones.insert(usual.begin(), usual.end());
    // As with a level of the topic, any zone may come.
    if (!table.sender()->zone.empty()) table.zones.insert("{zone}");
  }
  for (const Escalation& level : table.escalations)
    table.zones.insert(level.zones.begin(), level.zones.end());
}

void warn_of_losses(const tables::Skips& skips, Diagnostics& diagnostics) {
  for (const tables::Skips::Reason& reason : skips.reasons()) {
    if (!reason.is_loss) continue;
    diagnostics.warn(reason.first, "{} skipped for {}",
                     reason.count == 1 ? "this row is"
                                       : fmt::format("this row and {} more are", reason.count - 1),
                     reason.text);
  }
}

void read_rows(const Section& section, const PlantScope& scope, const std::filesystem::path& folder,
               PlantFiles& files, AlarmTable& table) {
  Diagnostics& diagnostics = section.diagnostics();
  const std::size_t errors_before = diagnostics.error_count();
  tables::AlarmFile file = read_table_file(section, folder, files);
  if (diagnostics.error_count() > errors_before && section.has("columns")) file.sheets.clear();
  table.account = {file.kind, file.skips, file.ignored};
  for (const std::string& word : file.minor_classes) table.priorities.add(word, Priority::low);
  table.has_only_words = file.has_only_words;
  read_alarm_rows(file, section, table);
  find_text_variables(file, section, scope, table);
  warn_of_losses(table.account.skips, diagnostics);
  if (file.has_word_arrays && !table.word_bits)
    section.warn("file", "its triggers are arrays; give 'word_bits': 32 for DINT, or 16 for INT");
  // A file that is caught while it is being saved must not end every alarm.
  if (table.rows.empty() && diagnostics.ok() && section.count_given({"file", "rows"}) > 0)
    section.error(
        section.has("file") ? "file" : "rows", "alarm table {} has no rows{}", quote(table.name),
        table.account.skips.reasons().empty() ? "" : ", but for " + table.account.skips.text());
}

AlarmTable read_table(const Node::Entry& entry, const PlantScope& scope,
                      const std::filesystem::path& folder, PlantFiles& files,
                      Diagnostics& diagnostics) {
  AlarmTable table{.name = entry.name, .at = entry.at};
  const Section section(entry.value, table.keys(), "alarm table " + quote(entry.name), diagnostics);
  if (const auto file = section.text("file")) table.file = normal_path(folder / *file);
  if (table.takes_uploads && !section.has("file"))
    section.error("upload", "upload needs a 'file' beside it");
  if (auto sender = read_sender(section, table.name)) {
    AlarmSource& source = table.sources.emplace_back(AlarmSource{std::move(*sender)});
    source.captures = take_captures(source.source, diagnostics);
  }
  const std::ptrdiff_t ways = section.count_given({"file", "rows"});
  if (ways > 1 || (ways == 0 && !table.is_sent())) {
    diagnostics.error(entry.at,
                      "alarm table {} needs either a 'file' or 'rows'; or 'events' or a 'list'",
                      quote(entry.name));
    return table;
  }
  if (table.word_bits && !contains(std::array{1, 8, 16, 32, 64}, *table.word_bits))
    section.error("word_bits", "word_bits is 8, 16, 32 or 64; or 1 for a list of 0 and 1");
  if (table.is_sent() && section.count_given({"tags", "word_bits"}) > 0)
    section.error("", "events and lists have ids, so they take no 'tags' or 'word_bits'");
  table.priorities = Priorities::read(section);
  for (std::string& code : table.normal_codes)
    code = code_key(code_in_decimal(code, section.values().value("base", 10)));
  read_rows(section, scope, folder, files, table);
  table.escalations = read_escalations(section);
  check_latching(table, section);
  summarise(table);
  for (const NodePtr& button : section.list("ack"))
    table.buttons.push_back(read_button(button, AlarmButton::Action::ack, table, diagnostics));
  for (const NodePtr& button : section.list("reset"))
    table.buttons.push_back(read_button(button, AlarmButton::Action::reset, table, diagnostics));
  return table;
}

}  // namespace

std::vector<std::size_t> AlarmSource::rows() const {
  std::vector<std::size_t> all = bit_rows + truth_rows + test_rows;
  for (const auto& entry : code_rows) all.push_back(entry.second);
  return all;
}

std::string AlarmTable::sharing_topic() const {
  for (const AlarmButton& button : buttons) {
    if (button.press.source.topic.empty()) continue;
    Words levels = split(button.press.source.topic, '/');
    for (const Capture& capture : button.captures) levels[capture.level] = "all";
    return join(levels, "/") + "/shared";
  }
  return "";
}

bool AlarmTable::may_give(const std::string& id) const {
  constexpr std::size_t longest_id = 2048;
  const Words parts = split(id, '/');
  if (parts.size() < 2 || parts.front() != name || id.size() > longest_id) return false;
  return std::ranges::any_of(sources, [&](const AlarmSource& source) {
    if (is_sent()) return parts.size() >= source.captures.size() + 2;
    const auto is_named = [&](std::size_t row) { return rows[row].name == parts.back(); };
    const auto is_unknown_code = [&](const std::string& prefix) {
      return parts.back().starts_with(prefix) &&
             (source.has_word_codes || read_number(parts.back().substr(prefix.size())));
    };
    const bool takes_rest = !source.captures.empty() && source.captures.back().takes_rest;
    return (takes_rest || source.captures.size() + 2 == parts.size()) &&
           (std::ranges::any_of(source.rows(), is_named) ||
            (source.unknown_code && is_unknown_code(source.unknown_code->name)));
  });
}

std::string code_key(std::string_view typed) {
  const std::string word = lower(trim(typed));
  if (is_long_id(word)) return word.substr(word.find_first_not_of('0'));
  const auto number = read_number(word.starts_with("16#") ? "0x" + word.substr(3) : word);
  return number ? format_number(*number) : word;
}

std::string code_in_decimal(const std::string& typed, int base) {
  const auto number = base != 10 ? read_integer<std::uint64_t>(typed, base) : std::nullopt;
  return number ? std::to_string(*number) : typed;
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

Keys AlarmButton::keys() {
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
  return file_keys() +
         Keys{
             {takes_uploads, boolean("upload", "an engineer may replace its file in the console")},
             nested("rows", "its rows, in place of a file",
                    one_or_list(shape::of<AlarmRow>("", Shape::Kind::open_mapping))),
             nested("events", "each message begins or ends one alarm",
                    shape::of<SentAlarms>("sender")),
             nested("list", "each message lists all active alarms",
                    shape::of<SentAlarms>("sender")),
             {tags,
              param::text("tags", "only the rows of these tags, with * for any letters").list(256)},
             {word_bits, integer("word_bits", "how many bits each item of a list has", 1, 64)},
             nested("priorities",
                    "low, medium, high, emergency or off for each of the plant's own classes",
                    shape::by_name(shape::scalar()))} +
         keys_of<Source>() + delays.keys() +
         Keys{priority_key(priority, "for rows without their own; default high"),
              param::text("zone", "for rows without their own").list(32),
              {normal_codes,
               param::text("normal", "the codes besides 0 that mean no fault").list(32)},
              nested("ack", "a button that acknowledges, or a list of them",
                     one_or_list(shape::of<AlarmButton>())),
              {latch, choice("latch", "an alarm stays, after its cause has gone, until this",
                             {"ack", "reset"})},
              {is_momentary,
               boolean("momentary", "with latch: each message is a press, and no release follows")},
              nested("reset", "a button that ends latched alarms, or a list of them",
                     one_or_list(shape::of<AlarmButton>())),
              nested("escalate",
                     "what happens to an alarm that nobody acknowledges, or a list of levels",
                     one_or_list(shape::of<Escalation>()))};
}

std::vector<AlarmTable> read_alarm_tables(const Section& plant, const PlantScope& scope,
                                          const std::filesystem::path& folder, PlantFiles& files) {
  constexpr std::size_t most_tables = 200;
  std::vector<AlarmTable> read;
  std::size_t rows = 0;
  for (const Node::Entry& entry : plant.named("alarms")) {
    read.push_back(read_table(entry, scope, folder, files, plant.diagnostics()));
    rows += read.back().rows.size();
    if (rows <= tables::most_rows && read.size() <= most_tables) continue;
    plant.diagnostics().error(entry.at,
                              "a plant takes at most {} alarm tables, with {} rows in all",
                              most_tables, tables::most_rows);
    break;
  }
  return read;
}

void keep_named_columns(Plant& plant, Diagnostics& diagnostics) {
  std::set<std::string> named;
  for (const Device& device : plant.devices) {
    for (const AlarmMessage& message : device.alarm_messages)
      named.insert(message.fields.begin(), message.fields.end());
  }
  for (AlarmTable& table : plant.alarms) {
    for (const AlarmButton& button : table.buttons) {
      for (const Capture& capture : button.captures) named.insert(capture.name);
    }
    for (const tables::IgnoredColumn& column : table.account.ignored) {
      if (!named.contains(column.name)) diagnostics.warn(column.at, "{}", column.warning);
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
