#include "base/time.hpp"

#include <fmt/core.h>

#include <charconv>
#include <ctime>

namespace signgate {

LocalTime local_time(WallTime time) {
  const std::time_t seconds = std::chrono::system_clock::to_time_t(time);
  std::tm parts{};
  localtime_r(&seconds, &parts);
  return {.year = parts.tm_year + 1900,
          .month = parts.tm_mon + 1,
          .day = parts.tm_mday,
          .weekday = parts.tm_wday,
          .hour = parts.tm_hour,
          .minute = parts.tm_min,
          .second = parts.tm_sec,
          .utc_offset = std::chrono::seconds(parts.tm_gmtoff)};
}

std::int64_t unix_milliseconds(WallTime time) { return time.time_since_epoch() / 1ms; }

WallTime from_unix_milliseconds(std::int64_t milliseconds) {
  return WallTime(std::chrono::milliseconds(milliseconds));
}

std::optional<WallTime> read_iso_time(std::string_view text) {
  std::string typed(text.substr(0, 48));
  if (typed.size() > 10 && typed[10] == ' ') typed[10] = 'T';
  std::tm fields{.tm_isdst = -1};
  const char* rest = strptime(typed.c_str(), "%Y-%m-%dT%H:%M:%S", &fields);
  if (rest == nullptr || fields.tm_year < 70 || fields.tm_year > 300) return std::nullopt;
  const auto date = std::chrono::year(1900 + fields.tm_year) / (fields.tm_mon + 1) / fields.tm_mday;
  if (!date.ok()) return std::nullopt;
  double fraction = 0;
  if (*rest == '.')
    rest =
        std::from_chars(rest, typed.c_str() + typed.size(), fraction, std::chars_format::fixed).ptr;
  const bool is_local = *rest == 0;
  if (!is_local) rest = strptime(rest, "%z", &fields);
  if (rest == nullptr || *rest != 0) return std::nullopt;
  const long offset = fields.tm_gmtoff;
  const std::time_t seconds = is_local ? std::mktime(&fields) : timegm(&fields) - offset;
  return std::chrono::system_clock::from_time_t(seconds) + from_seconds(fraction);
}

double to_seconds(Duration duration) { return std::chrono::duration<double>(duration).count(); }

Duration from_seconds(double seconds) {
  return std::chrono::round<Duration>(std::chrono::duration<double>(seconds));
}

std::string format_duration(Duration duration) {
  if (duration >= 1h && duration % 1h == 0s) return fmt::format("{}h", duration / 1h);
  if (duration >= 1min && duration % 1min == 0s) return fmt::format("{}min", duration / 1min);
  if (duration % 1s == 0s) return fmt::format("{}s", duration / 1s);
  return fmt::format("{}ms", duration / 1ms);
}

}  // namespace signgate
