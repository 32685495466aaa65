#pragma once

#include <string_view>

#include "base/json_fwd.hpp"
#include "base/time.hpp"

namespace signgate::store {

/// One line of the history. docs/reference/history.md lists the events.
struct Event {
  WallTime at;
  std::string event;
  std::string name;  // of the alarm, the page or the command
  std::string device;
  std::string text;
  std::string priority;
  std::string detail;
  std::optional<double> seconds;  // for which an alarm had been active
  std::string by;                 // the person who did it
  std::string zone;               // an alarm's zones, with spaces between them
};

/// These say which signs were to show what. They are stored for a roll call, and are neither
/// published nor listed.
namespace due_events {
inline constexpr const char* begun = "due";
inline constexpr const char* renewed = "due_again";
inline constexpr const char* ended = "due_ended";
inline constexpr const char* retired = "due_retired";  // the sign, by a reload
inline constexpr const char* lost = "due_lost";        // some, in a flood
}  // namespace due_events

inline bool is_for_roll_call(const Event& event) {
  return event.event.starts_with(due_events::begun);
}

Json to_json(const Event& event);

inline constexpr std::string_view csv_header =
    "time,event,name,device,text,priority,detail,seconds,by,zone,time_zone\r\n";
/// No cell of it is a formula to a spreadsheet.
std::string csv_line_of(const Event& event);
/// As it was published, but in ASCII, so that no character of it steers a terminal.
std::string json_line_of(const Event& event);

/// For a terminal.
std::string line_of(const Event& event);

}  // namespace signgate::store
