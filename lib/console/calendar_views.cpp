#include "console/calendar_views.hpp"

#include <ctime>
#include <filesystem>

#include "base/json.hpp"

namespace signgate::console {

namespace {

using std::chrono::days;

Json offset_from(WallTime from) {
  const std::time_t seconds = std::chrono::system_clock::to_time_t(from);
  std::tm parts{};
  localtime_r(&seconds, &parts);
  return {{"from", unix_milliseconds(from)},
          {"seconds", parts.tm_gmtoff},
          {"name", parts.tm_zone != nullptr ? parts.tm_zone : ""}};
}

/// The first second that has the offset of `after`.
WallTime change_between(WallTime before, WallTime after) {
  while (after - before > 1s) {
    const WallTime middle = before + std::chrono::floor<std::chrono::seconds>((after - before) / 2);
    const bool has_changed = local_time(middle).utc_offset == local_time(after).utc_offset;
    (has_changed ? after : before) = middle;
  }
  return after;
}

Json period(std::string label, WallTime since, WallTime until, WallTime now) {
  return {{"label", std::move(label)},
          {"since", unix_milliseconds(since)},
          {"until", until <= now ? Json(unix_milliseconds(until)) : Json()}};
}

void add_shifts(const logic::Timetable& timetable, const std::string& of_schedule, WallTime now,
                Json& periods) {
  constexpr int most_ended = 6;
  int ended = 0;
  for (auto shift = timetable.at(now).shift; shift && ended < most_ended;
       shift = timetable.at(shift->begin - 1ms).shift) {
    const std::string to_the_minute = format_local_time(shift->begin).substr(0, 16);
    std::string label = ended == 0 ? "Last shift" : "Shift from " + to_the_minute;
    if (shift->end > now) {
      label = "This shift";
    } else {
      ++ended;
    }
    periods.push_back(period(label + of_schedule, shift->begin, shift->end, now));
  }
}

}  // namespace

std::optional<std::string> name_of_time_zone() {
  const char* given = std::getenv("TZ");
  std::error_code ignored;
  std::string name =
      given != nullptr ? given : std::filesystem::read_symlink("/etc/localtime", ignored).string();
  constexpr std::string_view folder = "zoneinfo/";
  if (const std::size_t at = name.find(folder); at != name.npos) name.erase(0, at + folder.size());
  if (name.starts_with(':')) name.erase(0, 1);
  const bool is_a_place = contains(name, '/') && !name.starts_with('/') && !contains(name, ',');
  return is_a_place ? std::optional(name) : std::nullopt;
}

Json time_zone_view(const std::optional<std::string>& name, WallTime now) {
  constexpr days step{14};
  const WallTime today = std::chrono::floor<days>(now);
  const WallTime first = today - days(3660);
  Json offsets = Json::array({offset_from(first)});
  for (WallTime time = first; time < today + days(730); time += step) {
    if (local_time(time).utc_offset != local_time(time + step).utc_offset)
      offsets.push_back(offset_from(change_between(time, time + step)));
  }
  return {{"name", name ? Json(*name) : Json()}, {"offsets", offsets}};
}

Json periods_view(const logic::Logic& logic, WallTime now) {
  constexpr std::size_t most_schedules = 20;
  Json periods = Json::array();
  const std::vector<config::Schedule>& schedules = logic.schedules();
  for (std::size_t index = 0; index < std::min(schedules.size(), most_schedules); ++index)
    add_shifts(logic.timetable(index),
               schedules.size() > 1 ? " (" + schedules[index].name + ")" : "", now, periods);
  const auto days_ago = [&](int count) { return from_local_time(local_day(now) - days(count)); };
  periods.push_back(period("Today", days_ago(0), no_date, now));
  periods.push_back(period("Yesterday", days_ago(1), days_ago(0), now));
  periods.push_back(period("Last 7 days", days_ago(6), no_date, now));
  periods.push_back(period("Last 30 days", days_ago(29), no_date, now));
  return {{"periods", periods}};
}

}  // namespace signgate::console
