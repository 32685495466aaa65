#include "config/alarm_table.hpp"

#include "base/scalar.hpp"

namespace signgate::config {

Words AlarmTable::fields() const {
  Words names(alarm_fields.begin(), alarm_fields.end());
  names.insert(names.end(), columns.begin(), columns.end());
  for (const AlarmSource& source : sources) {
    for (const Capture& capture : source.captures) {
      if (!capture.name.empty() && !contains(names, capture.name)) names.push_back(capture.name);
    }
  }
  return names;
}

std::string AlarmTable::sharing_topic() const {
  for (const AckButton& button : buttons) {
    if (button.press.source.topic.empty()) continue;
    Words levels = split(button.press.source.topic, '/');
    for (const Capture& capture : button.captures) levels[capture.level] = "all";
    return join(levels, "/") + "/shared";
  }
  return "";
}

std::string code_key(std::string_view typed) {
  const std::string word = lower(trim(typed));
  const auto number = read_number(word.starts_with("16#") ? "0x" + word.substr(3) : word);
  return number ? format_number(*number) : word;
}

Words zones_in(std::string_view typed) {
  std::string list = lower(typed);
  std::replace_if(
      list.begin(), list.end(),
      [](char letter) { return contains(std::string_view(",;\t\n"), letter); }, ' ');
  Words zones;
  for (std::string& zone : split(list, ' ')) {
    if (!zone.empty() && !contains(zones, zone)) zones.push_back(std::move(zone));
  }
  return zones;
}

}  // namespace signgate::config
