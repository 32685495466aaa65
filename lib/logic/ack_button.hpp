#pragma once

#include "logic/alarm_list.hpp"
#include "logic/comparison.hpp"

namespace signgate::logic {

/// Acknowledges a table's alarms at each press.
///
/// Some buttons send only their presses, and others their state over and over. So once a button has
/// said that it is released, it must say so again before each press; and so must one that is a bit,
/// a point or a metric. One that is stuck acknowledges nothing.
class AckButton {
 public:
  AckButton(const config::AckButton& config, std::string table, const Source& source,
            AlarmList& alarms);

  void follow(const Signal& signal, Arrival arrival, std::string_view origin);
  void report(const Error& error) const { alarms_.report(error); }

 private:
  void press(const Signal& signal, std::string_view origin);

  const config::AckButton& config_;
  std::string table_;
  AlarmList& alarms_;
  Comparison comparison_;
  bool is_level_;
  std::unordered_map<std::string, bool> was_released_;  // by topic, for those that ever were
};

}  // namespace signgate::logic
