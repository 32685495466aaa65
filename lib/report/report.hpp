#pragma once

#include <vector>

#include "base/strings.hpp"
#include "report/timeline.hpp"
#include "store/history_file.hpp"

namespace signgate::report {

struct Period {
  WallTime since;
  WallTime until;

  bool contains(WallTime time) const { return time >= since && time <= until; }
  /// How much of that span lies within it.
  Duration overlap(WallTime begin, WallTime end) const {
    return std::max<Duration>(std::min(end, until) - std::max(begin, since), 0s);
  }
};

struct Fault {
  static constexpr int chatter = 3;  // times within a minute

  std::string name;
  std::string text;
  std::string priority;
  int times = 0;      // that it was raised within the period
  Duration active{};  // within the period
  int most_in_a_minute = 0;
};

/// Of the alarms of one priority that were raised within the period.
struct Answers {
  std::string priority;
  std::vector<float> seconds;  // until each was acknowledged, in order
  int unanswered = 0;          // they cleared before anybody had, and were not shelved

  /// By nearest rank. There must be some.
  float percentile(std::size_t percent) const {
    return seconds[(seconds.size() * percent + 99) / 100 - 1];
  }
};

struct Outage {
  std::string device;
  int times = 0;
  Duration length{};
};

/// The gateway was not running.
struct Stop {
  WallTime from;  // after a crash, that of its last event
  WallTime until;
  bool was_clean = false;
};

struct Emergency {
  std::string name;
  WallTime at;
  std::vector<store::Event> signs;  // as RollCall::answers() gives them
};

/// What happened within one period.
struct Report {
  Period period;
  std::vector<Fault> faults;  // the most frequent first
  Timeline timeline;
  std::vector<Answers> answers;  // the highest priority first
  std::vector<Outage> outages;   // the longest first
  std::vector<Stop> stops;
  std::vector<Emergency> emergencies;
  Words caveats;  // sentences on what it does not know
};

struct Question {
  std::optional<WallTime> since;
  std::optional<WallTime> until;
  std::string words;  // only the alarms with these in their id, text or zone
  WallTime now;
  /// The alarms that are active now, each as the event that raised it. The history does not say how
  /// long they have lasted.
  std::vector<store::Event> active;
};

/// Blocks.
Result<Report> make_report(const store::HistoryFile& history, const Question& question);

// report_forms.cpp

/// With the worst twenty faults of each kind.
Json to_json(const Report& report);
/// Only the ten most frequent faults, and the ten longest.
Json ranking_of(const Report& report);
/// All of it, as tables below one another.
std::string csv_of(const Report& report);

}  // namespace signgate::report
