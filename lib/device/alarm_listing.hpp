#pragma once

#include "logic/alarm_list.hpp"

namespace signgate::device {

/// The alarms that one sign's `each` messages list.
struct AlarmListing {
  struct Entry {
    const logic::Alarm* alarm;
    const config::AlarmMessage* message;
    std::size_t index;  // it is "index of count"
    std::size_t count;
  };

  /// Whether an alarm that has cleared is still to be shown.
  using Lingers = std::function<bool(const logic::Alarm&, const config::AlarmMessage&)>;

  void add(const config::AlarmMessage& message, const logic::AlarmList& alarms,
           const Lingers& lingers);

  /// Those of the highest priority, in their messages' order. The others wait behind them.
  std::vector<Entry> winners;
  config::Priority priority = config::Priority::low;
  Words active;  // the first few ids, of any priority
};

}  // namespace signgate::device
