#pragma once

#include <chrono>
#include <functional>
#include <optional>
#include <string>

namespace signgate {

using namespace std::chrono_literals;

// Every timer runs on the steady clock, so setting the system clock disturbs none.
using Clock = std::chrono::steady_clock;
using Duration = Clock::duration;
using TimePoint = Clock::time_point;

inline constexpr TimePoint never = TimePoint::max();
inline constexpr TimePoint long_ago = TimePoint{} - 24h * 365;

// The calendar is for schedules, the signs' clocks, and what must outlive the process.
using WallTime = std::chrono::system_clock::time_point;
inline constexpr WallTime no_date = WallTime::max();
using WallClock = std::function<WallTime()>;

struct LocalTime {
  int year = 0;
  int month = 0;  // 1-12
  int day = 0;
  int weekday = 0;  // 0 is Sunday
  int hour = 0;
  int minute = 0;
  int second = 0;
  std::chrono::seconds utc_offset{};
};

LocalTime local_time(WallTime time);
/// A computer without a battery starts in the past, until the network corrects it.
inline bool is_plausible(WallTime time) {
  return time >= std::chrono::sys_days(std::chrono::year(2024) / 1 / 1);
}

std::int64_t unix_milliseconds(WallTime time);
WallTime from_unix_milliseconds(std::int64_t milliseconds);

/// "2026-12-24T18:15:00.5+01:00", with a space for the T too. Without an offset it is local time.
/// In the hour that repeats, that is the one closer to `near`.
std::optional<WallTime> read_iso_time(std::string_view text,
                                      std::optional<WallTime> near = std::nullopt);
/// In seconds, or milli-, micro- or nanoseconds. A number from before 2001 is none.
std::optional<WallTime> read_unix_time(double number);

/// The same as people type it: the seconds may be left out, and so may the time of day.
std::optional<WallTime> read_date_time(std::string_view text);
/// Only a date.
std::optional<std::chrono::local_days> read_day(std::string_view text);
/// "2026-12-24T18:15:00+01:00", in local time.
std::string format_iso_time(WallTime time);

std::chrono::local_days local_day(WallTime time);
/// The first instant at which local time is `reading` or later. A skipped time gives the end of the
/// gap; a repeated one its first occurrence.
WallTime from_local_time(std::chrono::local_seconds reading);

double to_seconds(Duration duration);
Duration from_seconds(double seconds);

/// In the largest unit that is exact: "500ms", "30s", "2h".
std::string format_duration(Duration duration);

/// "2026-12-24 06:00:00"
std::string format_local_time(WallTime at);
/// "UTC+01:00", for local time at that moment.
std::string format_utc_offset(WallTime at);

}  // namespace signgate
