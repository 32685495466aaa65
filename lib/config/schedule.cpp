#include "config/schedule.hpp"

namespace signgate::config {

std::vector<Schedule::Span> Schedule::breaks_in(const Span& shift, unsigned weekday) const {
  std::vector<Span> found;
  for (const Span& pause : breaks) {
    for (const auto day : {-24h, 0h, 24h}) {
      const Span part{pause.days, std::max(pause.begin + day, shift.begin),
                      std::min(pause.end + day, shift.end)};
      if (pause.days[weekday] && part.begin < part.end) found.push_back(part);
    }
  }
  return found;
}

Result<Period> find_period(const std::vector<Schedule>& schedules, std::string_view name) {
  Words known;
  for (std::size_t index = 0; index < schedules.size(); ++index) {
    const Schedule& schedule = schedules[index];
    if (known.emplace_back(schedule.name) == name) return Period{index};
    if (known.emplace_back(schedule.name + ".break") == name) return Period{index, true};
  }
  return fail(ErrorCode::bad_argument, "unknown schedule {}; {}", quote(name),
              known.empty() ? "declare it under 'schedules'" : suggest(name, known));
}

}  // namespace signgate::config
