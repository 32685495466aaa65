#pragma once

#include "logic/alarm_list.hpp"
#include "logic/comparison.hpp"
#include "logic/latch.hpp"

namespace signgate::logic {

/// Acknowledges a table's alarms at each press.
///
/// Some buttons send only their presses, and others their state over and over. So once a button has
/// said that it is released, it must say so again before each press; and so must a bit. A point or
/// a metric must say so even before its first. One that is stuck acknowledges nothing.
class AckButton {
 public:
  AckButton(const config::AckButton& config, std::string table, const Source& source,
            AlarmList& alarms, Latch& held);

  void follow(const Signal& signal, Arrival arrival, std::string_view origin, TimePoint now);
  void report(const Error& error) const { alarms_.report(error); }

 private:
  void press(const Signal& signal, std::string_view origin, TimePoint now);

  const config::AckButton& config_;
  std::string table_;
  AlarmList& alarms_;
  Comparison comparison_;
  std::set<std::string> released_;  // by topic
  Latch& held_;  // those that were released once, and have not been since their last press
};

}  // namespace signgate::logic
