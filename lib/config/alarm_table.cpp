#include "config/alarm_table.hpp"

#include "base/scalar.hpp"
#include "config/section.hpp"

namespace signgate::config {

Words AlarmTable::fields() const {
  Words names(alarm_fields.begin(), alarm_fields.end());
  names.insert(names.end(), columns.begin(), columns.end());
  for (const AlarmSource& source : sources) {
    for (const Capture& capture : source.captures) {
      if (!capture.name.empty()) add_once(names, capture.name);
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
  if (is_long_id(word)) return word.substr(word.find_first_not_of('0'));
  const auto number = read_number(word.starts_with("16#") ? "0x" + word.substr(3) : word);
  return number ? format_number(*number) : word;
}

Result<Words> zones_in(std::string_view typed) {
  std::string list = lower(typed);
  const auto is_numeral = [](const std::string& word) {
    return word.size() == 1 || read_number(word);
  };
  Words words = split(list, ' ');
  std::erase(words, "");
  for (std::size_t at = 1; at < words.size(); ++at) {
    const std::string& before = words[at - 1];
    if (is_numeral(words[at].substr(0, words[at].find_first_of(",;"))) && !is_numeral(before) &&
        std::isalpha(static_cast<unsigned char>(before.back())) != 0)
      return fail(ErrorCode::bad_argument,
                  "a space parts two zones, so {} is not one; write {}, or put a comma between two",
                  quote(typed), quote(before + "_" + words[at]));
  }
  std::replace_if(
      list.begin(), list.end(),
      [](char letter) { return contains(std::string_view(",;\t\n"), letter); }, ' ');
  Words zones;
  for (std::string& zone : split(list, ' ')) {
    if (!zone.empty()) add_once(zones, std::move(zone));
  }
  return zones;
}

Words zones_of(const Section& section) {
  const auto zones = zones_in(join(section.values().value("zone", Words{})));
  return section.diagnostics().checked(section.at("zone"), zones).value_or(Words{});
}

}  // namespace signgate::config
