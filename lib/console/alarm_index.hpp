#pragma once

#include <bitset>

#include "logic/alarm_list.hpp"

namespace signgate::console {

/// What the console filters and sorts by, laid out close together. The alarms themselves are large
/// and scattered, so that one look at 10,000 takes milliseconds; here all browsers share one.
class AlarmIndex {
 public:
  enum class State { active, unacknowledged, acknowledged, latched, escalated, shelved };
  static constexpr std::array state_names{"active",  "unacknowledged", "acknowledged",
                                          "latched", "escalated",      "shelved"};

  /// An active alarm, or a shelf whose alarm is not active.
  struct Row {
    bool is(State state) const { return states[static_cast<std::size_t>(state)]; }

    std::string_view id;
    std::string_view text;
    const logic::Alarm* alarm = nullptr;  // null for such a shelf, which has no more than its id
    TimePoint since;
    std::uint64_t number = 0;
    config::Priority priority = config::Priority::low;
    std::bitset<state_names.size()> states;
    std::size_t zones = 0;  // their place among zone_lists()
  };

  /// Many alarms have the same.
  struct ZoneList {
    Words names;
    std::string words;
  };

  explicit AlarmIndex(const logic::AlarmList& alarms) : alarms_(alarms) {}

  /// What follows is good until the alarms next change.
  void bring_up_to_date();

  const std::vector<Row>& rows() const { return rows_; }
  const std::vector<ZoneList>& zone_lists() const { return zone_lists_; }
  /// When an unacknowledged alarm was last raised, unshelved or escalated.
  TimePoint announced_at() const { return announced_at_; }

 private:
  const logic::AlarmList& alarms_;
  std::uint64_t revision_ = 0;
  std::vector<Row> rows_;
  std::vector<ZoneList> zone_lists_;
  TimePoint announced_at_ = long_ago;
};

}  // namespace signgate::console
