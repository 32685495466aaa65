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
};

Json to_json(const Event& event);

inline constexpr std::string_view csv_header =
    "time,event,name,device,text,priority,detail,seconds\r\n";
/// No cell of it is a formula to a spreadsheet.
std::string csv_line_of(const Event& event);
/// As it was published, but in ASCII, so that no character of it steers a terminal.
std::string json_line_of(const Event& event);

/// For a terminal.
std::string line_of(const Event& event);

}  // namespace signgate::store
