#pragma once

#include "device/alarm_messages.hpp"
#include "text/panel.hpp"

// What an alarm looks like on a sign.
namespace signgate::device {

std::string page_id_of(const logic::Alarm& alarm, const config::AlarmMessage& message);

/// The number of the message that the sign has for it already, if that is to be used.
std::optional<int> slot_of(const logic::Alarm& alarm, const config::AlarmMessage& message);

/// The message's text with the alarm's fields as plain words, wrapped or scrolling if it is long.
/// Its age and its place in the list remain variables, with names of its own.
text::Markup words_of(const logic::Alarm& alarm, const config::AlarmMessage& message,
                      const text::Panel& panel);

/// Adds the values of those variables, and returns when one changes by itself.
TimePoint add_values(const AlarmListing::Entry& entry, TimePoint now,
                     std::map<std::string, std::string>& values);

}  // namespace signgate::device
