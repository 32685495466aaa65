#pragma once

#include "base/timekeeper.hpp"
#include "logic/alarm.hpp"

// An active alarm as it is stored. docs/state-file.md gives the format.
namespace signgate::logic {

Json record_of(const Alarm& alarm, const TimeConverter& converter);
/// Throws what a damaged record does.
Alarm read_alarm(const std::string& id, const Json& record, const TimeConverter& converter);

}  // namespace signgate::logic
