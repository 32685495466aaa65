#include "base/time.hpp"

#include <fmt/core.h>

#include <charconv>
#include <ctime>

#include "base/strings.hpp"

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

std::optional<WallTime> read_unix_time(double number) {
  if (number < 1e9) return std::nullopt;
  double milliseconds = number < 1e11 ? number * 1000 : number;
  while (milliseconds >= 1e14) milliseconds /= 1000;
  if (milliseconds > 8e12) return std::nullopt;
  return from_unix_milliseconds(static_cast<std::int64_t>(milliseconds));
}

std::optional<WallTime> read_iso_time(std::string_view text, std::optional<WallTime> near) {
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
  const WallTime time = std::chrono::system_clock::from_time_t(seconds) + from_seconds(fraction);
  if (!is_local || !near) return time;
  const auto offset_near = local_time(*near).utc_offset;
  const WallTime other = time + local_time(time).utc_offset - offset_near;
  return local_time(other).utc_offset == offset_near ? other : time;
}

std::optional<std::chrono::local_days> read_day(std::string_view text) {
  const auto midnight = read_iso_time(std::string(trim(text)) + "T00:00:00Z");
  if (!midnight) return std::nullopt;
  return std::chrono::local_days(
      std::chrono::floor<std::chrono::days>(midnight->time_since_epoch()));
}

std::optional<WallTime> read_date_time(std::string_view text) {
  if (const auto date = read_day(text)) return from_local_time(*date);
  std::string typed(trim(text));
  const std::size_t colon = typed.find(':');
  if (colon == std::string::npos || colon + 3 > typed.size()) return std::nullopt;
  if (typed[colon + 3] != ':') typed.insert(colon + 3, ":00");
  const auto as_utc = read_iso_time(typed + "Z");
  if (!as_utc) return read_iso_time(typed);
  const auto seconds = std::chrono::floor<std::chrono::seconds>(*as_utc);
  return from_local_time(std::chrono::local_seconds(seconds.time_since_epoch())) +
         (*as_utc - seconds);
}

std::string format_iso_time(WallTime time) {
  const LocalTime local = local_time(time);
  const auto minutes = std::chrono::abs(local.utc_offset) / 1min;
  return fmt::format("{}-{:02}-{:02}T{:02}:{:02}:{:02}{}{:02}:{:02}", local.year, local.month,
                     local.day, local.hour, local.minute, local.second,
                     local.utc_offset < 0s ? '-' : '+', minutes / 60, minutes % 60);
}

std::chrono::local_days local_day(WallTime time) {
  const LocalTime local = local_time(time);
  return std::chrono::local_days(std::chrono::year(local.year) / local.month / local.day);
}

WallTime from_local_time(std::chrono::local_seconds reading) {
  const std::chrono::sys_seconds as_utc(reading.time_since_epoch());
  const auto has_come = [&](auto time) { return time + local_time(time).utc_offset >= as_utc; };
  // By the offsets of the day before and of the day after, which mostly are the same.
  auto early = as_utc - local_time(as_utc - 24h).utc_offset;
  auto late = as_utc - local_time(as_utc + 24h).utc_offset;
  if (late < early) std::swap(early, late);
  if (has_come(early)) return early;
  while (late - early > 1s) {
    const auto middle = early + (late - early) / 2;
    if (has_come(middle)) {
      late = middle;
    } else {
      early = middle;
    }
  }
  return late;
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

std::string format_local_time(WallTime at) {
  const LocalTime time = local_time(at);
  return fmt::format("{}-{:02}-{:02} {:02}:{:02}:{:02}", time.year, time.month, time.day, time.hour,
                     time.minute, time.second);
}

std::string format_utc_offset(WallTime at) {
  const auto minutes = local_time(at).utc_offset / 1min;
  return fmt::format("UTC{}{:02}:{:02}", minutes < 0 ? '-' : '+', std::abs(minutes) / 60,
                     std::abs(minutes) % 60);
}

}  // namespace signgate
