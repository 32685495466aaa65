#pragma once

#include <filesystem>
#include <set>

#include "config/priorities.hpp"
#include "config/sent_alarms.hpp"
#include "tables/alarm_file.hpp"

// One entry under `alarms`, as plain data.
namespace signgate::config {

struct Plant;

/// A wildcard of a topic. One that is written as {machine} has that name.
struct Capture {
  std::string name;
  std::size_t level = 0;
  bool takes_rest = false;
};

/// A row's `equals`, limits and `mask`.
struct RowTest {
  Condition when;  // of the row's bit, or of the masked bits, or else of the value
  std::optional<std::uint64_t> mask;
};

struct AlarmRow {
  std::string name;
  std::string text;  // plain, but for the name of a capture or a variable in braces
  Priority priority = Priority::high;
  bool has_own_priority = false;
  bool has_own_zones = false;
  Words zones;  // in lower case; with captures as in the text
  std::string tag;
  std::optional<int> bit;
  std::optional<int> address;  // a Siemens one, as its place in a list of truths
  std::string code;            // as code_key() gives it; empty if it has none
  std::shared_ptr<const RowTest> test;
  std::optional<Duration> on_delay;
  std::optional<int> slot;
  Words cells;  // of the table's `columns`

  Keys keys();
};

/// One value, and the rows that are about it.
struct AlarmSource {
  Source source;
  std::vector<Capture> captures;
  std::vector<std::size_t> bit_rows;
  std::map<std::string, std::size_t> code_rows;
  std::vector<std::size_t> test_rows;  // with a test, and no bit
  std::vector<std::size_t> truth_rows;
  std::set<std::string> silent_codes;  // their rows are switched off
  bool has_word_codes = false;
  /// For a code without a row; the code goes after its name and text.
  std::shared_ptr<const AlarmRow> unknown_code;

  /// Of all kinds.
  std::vector<std::size_t> rows() const;
};

struct AlarmButton {
  enum class Action { ack, reset };

  Action action = Action::ack;
  Condition press;
  std::vector<Capture> captures;  // it is for the alarms with the same levels
  Words zones;                    // empty: for all

  Keys keys();
};

/// What ends an alarm whose cause has gone. In the order of the key's words.
enum class Latching { ack, reset, none };

struct Escalation {
  Duration after{};  // from the alarm's start
  Words zones;
  std::optional<Priority> priority;

  Keys keys();
};

/// What became of a table's file, for `check`.
struct FileAccount {
  std::string kind;  // empty for rows in the plant file
  tables::Skips skips;
  std::vector<tables::IgnoredColumn> ignored;
};

struct AlarmTable {
  static constexpr int usual_word_bits = 16;

  std::string name;
  Position at;
  std::filesystem::path file;  // empty if the plant file has its rows
  bool takes_uploads = false;
  Words columns;                       // those without a meaning of their own
  Priority priority = Priority::high;  // for rows without their own
  Priorities priorities;
  std::optional<int> word_bits;
  bool has_only_words = false;  // its export says so, where `word_bits` does not
  Words tags;                   // patterns for those whose rows count; empty for all
  std::vector<AlarmRow> rows;
  std::vector<AlarmSource> sources;
  Words normal_codes;
  Delays delays;
  Latching latch = Latching::none;
  bool is_momentary = false;         // each message is a press, and no release follows
  std::vector<AlarmButton> buttons;  // those for `ack` first
  std::vector<Escalation> escalations;
  // Of all its rows, as a thousand signs may ask.
  Words fields;  // what a message's text may name of its alarms
  std::set<std::string> zones;
  std::set<int> slots;
  /// From what its texts have in braces to the variable of that name, if there is one.
  std::map<std::string, std::string, std::less<>> text_variables;
  std::vector<Variable> live_fields;  // those that it has made for an export's tags
  FileAccount account;

  Keys keys();

  /// Null unless its alarms come as `events` or as a `list`.
  const SentAlarms* sender() const {
    return sources.empty() ? nullptr : sources.front().source.decoding().alarms.get();
  }
  bool is_sent() const { return sender() != nullptr; }

  /// Where gateways that share it tell each other of acknowledgements. Empty if it has no button
  /// with a topic.
  std::string sharing_topic() const;
  /// Whether a row could give an alarm with this id.
  bool may_give(const std::string& id) const;
};

/// The fields that every alarm has, and those that a sign's list works out.
inline constexpr std::array alarm_fields{"text", "id",     "name",  "bit", "code",  "priority",
                                         "zone", "levels", "since", "age", "index", "count"};

/// The same for all spellings of a code.
std::string code_key(std::string_view typed);

/// A table writes its codes as its source does. What is no number in that base stays as it is.
std::string code_in_decimal(const std::string& typed, int base);

/// Splits at spaces, commas and semicolons. "Line 1" is refused, as it would be the zones `line`
/// and `1`.
Result<Words> zones_in(std::string_view typed);
/// The same for a section's `zone`.
Words zones_of(const Section& section);

/// The entries under `alarms`, with their files. Blocks.
std::vector<AlarmTable> read_alarm_tables(const Section& plant, const PlantScope& scope,
                                          const std::filesystem::path& folder, PlantFiles& files);

/// Drops the columns that no message or button names, as each active alarm carries its own, and
/// warns of those among them that look meaningful.
void keep_named_columns(Plant& plant, Diagnostics& diagnostics);

/// Those of a table's keys that say how its file is read.
Keys file_keys();
/// Its `file`, or its `rows`. Blocks.
tables::AlarmFile read_table_file(const Section& table, const std::filesystem::path& folder,
                                  PlantFiles& files);

/// Fills in the table's columns, rows and sources. `entry` gives what a row leaves out.
void read_alarm_rows(const tables::AlarmFile& file, const Section& entry, AlarmTable& table);

/// After the rows. Fills in `text_variables` and `live_fields`.
void find_text_variables(const tables::AlarmFile& file, const Section& entry,
                         const PlantScope& scope, AlarmTable& table);

}  // namespace signgate::config
