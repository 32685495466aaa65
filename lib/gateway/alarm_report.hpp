#pragma once

#include "config/plant.hpp"
#include "logic/alarm_list.hpp"

namespace signgate::gateway {

/// The payload of `plant/alarms`; with `most`, it has only so many of the oldest.
std::string alarms_json(const logic::AlarmList& alarms, const config::Plant& plant,
                        const Calendar& calendar, std::size_t most = SIZE_MAX);

struct AlarmCounts {
  std::size_t active = 0;
  std::size_t unacknowledged = 0;  // and not shelved
  std::size_t escalated = 0;
  std::size_t shelved = 0;

  void add(const logic::Alarm& alarm);
};

}  // namespace signgate::gateway
