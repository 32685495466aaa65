#pragma once

#include "config/alarm_table.hpp"

namespace signgate::logic {

/// What its table says of an alarm. It points into no plant file, so it outlives a reload.
struct AlarmFacts {
  using Fields = std::map<std::string, std::string, std::less<>>;

  std::string id;
  std::string table;
  std::string group;  // the id without the row's name: as a rule, one machine
  std::string text;
  config::Priority priority = config::Priority::high;
  Words zones;
  std::optional<int> slot;
  Fields fields;  // its row's other cells, and its topic's named levels

  bool operator==(const AlarmFacts&) const = default;
};

/// One occurrence, from when it is raised until shortly after it has cleared.
struct Alarm {
  AlarmFacts facts;
  std::uint64_t number = 0;  // larger for a later one
  std::uint64_t revision = 0;
  TimePoint since;
  WallTime since_wall;
  /// When it was raised or came off the shelf. Escalation counts from there.
  TimePoint unattended_since;
  /// When it was last raised, unshelved or escalated.
  TimePoint announced_at = long_ago;
  /// An acknowledgement from before this was for another occurrence. Long ago if its start was not
  /// seen.
  TimePoint began_after = long_ago;
  TimePoint acknowledged_at = long_ago;
  std::optional<TimePoint> cleared_at;
  bool acknowledged = false;
  bool escalated = false;
  bool shelved = false;
  bool first_out = false;
  bool verified = false;  // its source's last reading still holds, with no message missed
  // The row's, with what escalation adds.
  config::Priority priority = config::Priority::high;
  Words zones;

  bool is_active() const { return !cleared_at; }
  bool is_in_any(const Words& wanted) const {
    return std::find_first_of(zones.begin(), zones.end(), wanted.begin(), wanted.end()) !=
           zones.end();
  }
};

/// The captured levels of a topic, cut to a length that signs and ids can take.
Words levels_in(const std::string& topic, const std::vector<config::Capture>& captures);

AlarmFacts facts_of(const config::AlarmTable& table, const config::AlarmRow& row,
                    const std::vector<config::Capture>& captures, const Words& levels);

}  // namespace signgate::logic
