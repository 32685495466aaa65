#pragma once

#include "config/plant.hpp"
#include "device/command.hpp"
#include "logic/alarm_list.hpp"

namespace signgate::gateway {

inline constexpr std::array alarm_commands{"ack", "shelve", "unshelve"};

/// Runs one of those. A rejection changes nothing.
device::Verdict run_alarm_command(const device::Request& request, const config::Plant& plant,
                                  logic::AlarmList& alarms, TimePoint now);

}  // namespace signgate::gateway
