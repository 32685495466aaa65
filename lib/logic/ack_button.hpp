#pragma once

#include "logic/alarm_list.hpp"
#include "logic/comparison.hpp"
#include "logic/latch.hpp"

namespace signgate::logic {

/// Acknowledges a table's alarms at each press.
///
/// Some buttons send only presses; others repeat their state. A plain topic that has never sent a
/// release counts each true message as a press. Everything else (one that has, a bit, a point, a
/// metric) needs a release between presses, and a point or metric needs one before its first. So a
/// stuck button acknowledges nothing.
class AckButton {
 public:
  AckButton(const config::AckButton& config, std::string table, const Source& source,
            AlarmList& alarms, Latch& held);

  void follow(const Signal& signal, const Event& event, TimePoint now);
  void report(const Error& error) const { alarms_.report(error); }

 private:
  void press(const Signal& signal, const Event& event, TimePoint now);

  const config::AckButton& config_;
  std::string table_;
  AlarmList& alarms_;
  Comparison comparison_;
  std::set<std::string> released_;  // by topic
  Latch& held_;  // those that were released once, and have not been since their last press
};

}  // namespace signgate::logic
