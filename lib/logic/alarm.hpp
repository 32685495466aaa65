#pragma once

#include "base/timekeeper.hpp"
#include "config/alarm_table.hpp"
#include "logic/alarm_state.hpp"

namespace signgate::logic {

/// What its table says of an alarm. It points into no plant file, so it outlives a reload.
struct AlarmFacts {
  using Fields = std::map<std::string, std::string, std::less<>>;

  std::string id;
  std::string table;
  std::string group;  // the id without the row's name: as a rule, one machine
  std::string text;   // with the values that its variables had when it came
  Words parts;        // if it has any: words and the name of a variable, by turns
  config::Priority priority = config::Priority::high;
  Words zones;
  std::optional<int> slot;
  Fields fields;  // its row's other cells, and its topic's named levels

  bool operator==(const AlarmFacts&) const = default;
};

/// One occurrence, from when it is raised until shortly after it has cleared.
struct Alarm {
  AlarmFacts facts;
  /// Unlike that of any other occurrence. Gateways that share an acknowledgement share this too.
  std::string occurrence;
  std::string predecessor;  // the occurrence that ended just before it, if one did
  AlarmState state = AlarmState::unacknowledged;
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
  /// At the earliest. It is kept while the alarm is shelved or cleared.
  std::optional<TimePoint> acknowledged_at;
  /// When its cause went, at the earliest, if its table's `latch` has kept it since.
  std::optional<TimePoint> latched_at;
  TimePoint cleared_at = never;
  std::string acknowledged_by;  // empty unless a person was named
  int escalation_level = 0;
  bool first_out = false;
  bool verified = false;  // its source's last reading still holds, with no message missed
  // The row's, with what escalation adds.
  config::Priority priority = config::Priority::high;
  Words zones;

  bool is_active() const { return state != AlarmState::cleared; }
  bool is_shelved() const { return state == AlarmState::shelved; }
  bool was_acknowledged() const { return acknowledged_at.has_value(); }
  bool is_latched() const { return is_active() && latched_at.has_value(); }
  bool is_emergency() const { return priority == config::Priority::emergency; }
  bool is_escalated() const { return escalation_level > 0; }
  bool is_in_any(const Words& wanted) const {
    return std::ranges::find_first_of(zones, wanted) != zones.end();
  }
};

/// Somebody has seen an alarm, or has dealt with it.
struct Acknowledgement {
  /// Between two gateways' hearing of one message.
  static constexpr Duration leeway = 1s;

  /// It counts for the occurrence that it names, and for one that is not known to have begun later.
  bool is_for(const Alarm& alarm) const {
    if (!occurrence.empty() && occurrence == alarm.predecessor) return false;
    return occurrence == alarm.occurrence || alarm.began_after <= earliest + leeway;
  }

  std::string occurrence;  // empty: whichever was active
  TimePoint earliest = long_ago;
  bool came_through_gap = false;
};

/// A sender's word for part of an id, cut to a length that signs and ids can take.
std::string bounded(const std::string& word);

/// The captured levels of a topic, each bounded.
Words levels_in(std::string_view topic, const std::vector<config::Capture>& captures);

inline std::string_view table_of(std::string_view id) { return id.substr(0, id.find('/')); }

/// The id of an alarm, without its row's name.
std::string group_of(const config::AlarmTable& table, const Words& levels);

AlarmFacts facts_of(const config::AlarmTable& table, const config::AlarmRow& row,
                    const std::vector<config::Capture>& captures, const Words& levels);

/// The last decision about shelving one alarm. It is remembered for a day beyond any shelf that it
/// has replaced, so that a gateway which has missed it cannot bring that shelf back.
struct Shelf {
  /// Throws what a damaged record does.
  static Shelf from_record(const Json& record, const TimeConverter& converter);

  Json record(const TimeConverter& converter) const;

  TimePoint due() const { return is_in_force ? until : forget_at; }

  TimePoint until;             // in the past, to unshelve
  TimePoint decided_at;        // at the earliest
  std::uint64_t revision = 0;  // larger for a later decision, on any gateway; 0 asks for the next
  bool is_estimate = false;    // `until` was worked out across a gap or a stop
  bool is_in_force = false;
  TimePoint forget_at = long_ago;
  std::string by;  // empty unless a person was named
};

/// As they are stored, and told to other gateways.
Json record_of(const AlarmFacts& facts);
/// Throws what a damaged record does.
AlarmFacts read_facts(const std::string& id, const Json& record);

// An active alarm as it is stored. docs/state-file.md gives the format.
Json record_of(const Alarm& alarm, const TimeConverter& converter);
/// Throws what a damaged record does.
Alarm read_alarm(const std::string& id, const Json& record, const TimeConverter& converter);

}  // namespace signgate::logic
