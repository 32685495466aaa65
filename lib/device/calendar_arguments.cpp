#include "base/bytes.hpp"
#include "base/strings.hpp"
#include "device/common_commands.hpp"

namespace signgate::device {
namespace {

/// -1 for a part that is no number.
std::vector<int> numbers_between(std::string_view typed, char separator) {
  std::vector<int> numbers;
  for (const std::string& part : split(trim(typed), separator))
    numbers.push_back(part.size() <= 4 ? read_digits(part).value_or(-1) : -1);
  return numbers;
}

bool within(int number, int first, int last) { return number >= first && number <= last; }

}  // namespace

Result<LocalTime> read_time_of_day(std::string_view typed) {
  std::vector<int> parts = numbers_between(typed, ':');
  if (parts.size() == 2) parts.push_back(0);
  if (parts.size() != 3 || !within(parts[0], 0, 23) || !within(parts[1], 0, 59) ||
      !within(parts[2], 0, 59)) {
    return bad_argument("{} is not a time such as 14:05", quote(typed));
  }
  return LocalTime{.hour = parts[0], .minute = parts[1], .second = parts[2]};
}

Result<LocalTime> read_date(std::string_view typed) {
  const std::vector<int> parts = numbers_between(typed, '-');
  if (parts.size() == 3 && within(parts[0], 1990, 2099) && within(parts[1], 1, 12) &&
      within(parts[2], 1, 31)) {
    const auto date = std::chrono::year(parts[0]) / parts[1] / parts[2];
    if (date.ok()) {
      return LocalTime{.year = parts[0],
                       .month = parts[1],
                       .day = parts[2],
                       .weekday = static_cast<int>(
                           std::chrono::weekday(std::chrono::sys_days(date)).c_encoding())};
    }
  }
  return bad_argument("{} is not a date such as 2026-12-24", quote(typed));
}

}  // namespace signgate::device
