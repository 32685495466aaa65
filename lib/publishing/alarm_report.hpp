#pragma once

#include "config/plant.hpp"
#include "logic/alarm_list.hpp"

namespace signgate::publishing {

struct AlarmReportOptions {
  std::size_t most = SIZE_MAX;  // of the oldest
  bool all_unverified =
      false;  // the gateway is stopping or has lost the broker, so it vouches for nothing
};

/// The payload of `plant/alarms`.
std::string alarms_json(const logic::AlarmList& alarms, const config::Plant& plant,
                        const Timekeeper& clock, AlarmReportOptions options = {});

struct AlarmCounts {
  std::size_t active = 0;
  std::size_t unacknowledged = 0;  // and not shelved
  std::size_t escalated = 0;
  std::size_t shelved = 0;

  void add(const logic::Alarm& alarm);
};

}  // namespace signgate::publishing
