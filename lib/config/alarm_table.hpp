#pragma once

#include <filesystem>
#include <set>

#include "config/device.hpp"

// One entry under `alarms`, as plain data.
namespace signgate::config {

struct Plant;
struct Spreadsheet;

/// A wildcard of a topic. One that is written as {machine} has that name.
struct Capture {
  std::string name;
  std::size_t level = 0;
  bool takes_rest = false;
};

struct AlarmRow {
  std::string name;
  std::string text;  // plain, but a capture's name in braces stands for its level
  Priority priority = Priority::high;
  Words zones;  // in lower case; with captures as in the text
  std::optional<int> bit;
  std::string code;  // as code_key() gives it; empty if it has none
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
  std::vector<std::size_t> truth_rows;
  bool has_word_codes = false;
  AlarmRow unknown_code;  // for a code without a row; the code goes after its name and text
};

struct AckButton {
  Condition press;
  std::vector<Capture> captures;  // it is for the alarms with the same levels
  Words zones;                    // empty: for all

  Keys keys();
};

struct Escalation {
  Duration after{};
  Words zones;
  std::optional<Priority> priority;

  Keys keys();
};

struct AlarmTable {
  std::string name;
  Position at;
  Words columns;                       // those without a meaning of their own
  Priority priority = Priority::high;  // for rows without their own
  std::vector<AlarmRow> rows;
  std::vector<AlarmSource> sources;
  Words normal_codes;
  Delays delays;
  std::vector<AckButton> buttons;
  std::optional<Escalation> escalation;
  // Of all its rows, as a thousand signs may ask.
  Words fields;  // what a message's text may name of its alarms
  std::set<std::string> zones;
  std::set<int> slots;

  Keys keys();

  /// Where gateways that share it tell each other of acknowledgements. Empty if it has no button
  /// with a topic.
  std::string sharing_topic() const;
};

/// The fields that every alarm has, and those that a sign's list works out.
inline constexpr std::array alarm_fields{"text", "id",     "name",  "bit", "code",  "priority",
                                         "zone", "levels", "since", "age", "index", "count"};

/// The same for all spellings of a code.
std::string code_key(std::string_view typed);

/// Splits at spaces, commas and semicolons. "Line 1" is refused, as it would be the zones `line`
/// and `1`.
Result<Words> zones_in(std::string_view typed);
/// The same for a section's `zone`.
Words zones_of(const Section& section);

/// The entries under `alarms`, with their files. Blocks.
std::vector<AlarmTable> read_alarm_tables(const Section& plant, const std::filesystem::path& folder,
                                          PlantFiles& files);

/// Drops the columns that no message or button names, as each active alarm carries its own.
void keep_named_columns(Plant& plant);

/// The columns that have a meaning of their own.
Words alarm_columns();

/// Fills in the table's columns, rows and sources. `entry` gives what a row leaves out.
void read_alarm_rows(const Spreadsheet& sheet, const Section& entry, AlarmTable& table);

/// Turns each {name} of its topic into '+', and returns all the wildcards.
std::vector<Capture> take_captures(Source& source, Diagnostics& diagnostics);

}  // namespace signgate::config
