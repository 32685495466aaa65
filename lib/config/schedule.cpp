#include "config/schedule.hpp"

#include "base/bytes.hpp"
#include "config/section.hpp"

namespace signgate::config {
namespace {

using std::chrono::minutes;
using Days = Schedule::Days;
using Span = Schedule::Span;

std::optional<minutes> read_time_of_day(std::string_view typed) {
  const std::string_view text = trim(typed);
  const std::size_t colon = text.find_first_of(":.");
  if (colon > 2 || text.size() != colon + 3) return std::nullopt;
  const auto hour = read_digits(text.substr(0, colon));
  const auto minute = read_digits(text.substr(colon + 1));
  if (!hour || !minute || *minute > 59 || *hour * 60 + *minute > 24 * 60) return std::nullopt;
  return minutes(*hour * 60 + *minute);
}

/// "06:00-14:00", or with days of its own, "sat 06:00-12:00".
Result<Span> read_span(std::string_view typed, Days usual_days) {
  const std::string text = plainly(typed);
  // Its days may have digits too, as in "1st mon".
  const std::size_t last_letter =
      text.find_last_of("abcdefghijklmnopqrstuvwxyz", text.find_first_of(":."));
  const std::size_t digit =
      std::min(text.find_first_of("0123456789", last_letter + 1), text.size());
  const Words ends = split(text.substr(digit), '-');
  const auto begin = ends.size() == 2 ? read_time_of_day(ends[0]) : std::nullopt;
  const auto end = begin ? read_time_of_day(ends[1]) : std::nullopt;
  if (!end || *begin == 24h)
    return bad_argument("{} is no span of time; write it on the 24-hour clock, as 06:00-14:00",
                        quote(typed));
  const auto days = digit == 0 ? usual_days : read_days(text.substr(0, digit));
  if (!days) return fail(days.error());
  return Span{*days, *begin, *end > *begin ? *end : *end + 24h};
}

/// "2026-12-25", or "2026-12-24..2027-01-01".
Result<std::pair<std::chrono::local_days, std::chrono::local_days>> read_dates(
    std::string_view typed) {
  const std::size_t dots = typed.find("..");
  const auto first = read_day(typed.substr(0, dots));
  const auto last = dots == std::string_view::npos ? first : read_day(typed.substr(dots + 2));
  if (!first || !last)
    return bad_argument("{} is no date; write 2026-12-25, or 2026-12-24..2027-01-01", quote(typed));
  if (*last < *first) return bad_argument("{} ends before it begins", quote(typed));
  return std::pair(*first, *last);
}

/// As 6:00-2:00 may, on a 12-hour clock. Whoever writes 02:00 means the night.
bool may_end_in_the_afternoon(const Span& shift, std::string_view typed) {
  const Duration length = shift.end - shift.begin;
  const bool has_leading_zero = trim(split(plainly(typed), '-').back()).starts_with('0');
  return length > 12h && length < 24h && shift.end >= 25h && shift.end < 36h && !has_leading_zero;
}

bool overlap(const Span& a, const Span& b) {
  for (int day = 0; day < 7; ++day) {
    for (const int later : {-1, 0, 1}) {
      const bool may_meet =
          later == 0 ? a.days.shares_a_day_with(b.days, day)
                     : a.days.has_weekday(day) && b.days.has_weekday((day + later + 7) % 7);
      if (may_meet && a.begin < b.end + later * 24h && b.begin + later * 24h < a.end) return true;
    }
  }
  return false;
}

bool is_in_a_shift(const Span& pause, const std::vector<Span>& shifts) {
  const Schedule only{.breaks = {{Days::all(), pause.begin, pause.end}}};
  return std::ranges::any_of(shifts, [&](const Span& shift) {
    for (unsigned day = 0; day < 7; ++day) {
      if (shift.days.shares_a_day_with(pause.days, day)) return !only.breaks_in(shift, {}).empty();
    }
    return false;
  });
}

Schedule read_schedule(const Node::Entry& entry, Diagnostics& diagnostics) {
  const Keys table = Schedule::keys();
  const Section section(entry.value, table, "schedule " + quote(entry.name), diagnostics);
  const auto for_each = [&](const char* key, const auto& read, const auto& use) {
    const std::vector<NodePtr> items = section.list(key);
    if (items.empty() && section.has(key) &&
        (key == std::string_view("days") || key == std::string_view("times")))
      section.error(key, "{} is empty; list some, or leave it out for all", key);
    if (items.size() > table[index_named(table, key).value()].max_items) return;
    for (const NodePtr& item : items) {
      if (item->kind != Node::Kind::scalar) continue;
      if (const auto value = diagnostics.checked(item->at, read(item->scalar))) use(*value, *item);
    }
  };

  Schedule schedule{.name = entry.name, .weeks = read_weeks(section)};
  Days days;
  for_each("days", read_days, [&](const Days& more, const Node&) { days.add(more); });
  if (days.which == Days().which) days = Days::all();

  const auto read_shift = [&](std::string_view typed) { return read_span(typed, days); };
  for_each("times", read_shift, [&](const Span& shift, const Node& item) {
    if (std::ranges::any_of(schedule.shifts,
                            [&](const Span& other) { return overlap(shift, other); }))
      diagnostics.error(item.at, "the shift {} overlaps an earlier one", quote(item.scalar));
    if (may_end_in_the_afternoon(shift, item.scalar))
      diagnostics.warn(item.at, "{} lasts {}; if it ends in the afternoon, write {}:{:02}",
                       quote(item.scalar), format_duration(shift.end - shift.begin),
                       (shift.end - 12h) / 1h, shift.end % 1h / 1min);
    schedule.shifts.push_back(shift);
  });
  if (schedule.shifts.empty()) schedule.shifts = {{days, 0h, 24h}};

  const auto read_break = [](std::string_view typed) { return read_span(typed, Days::all()); };
  for_each("breaks", read_break, [&](const Span& pause, const Node& item) {
    if (pause.end - pause.begin >= 12h) {
      diagnostics.error(item.at, "the break {} would last half a day or more", quote(item.scalar));
    } else if (!is_in_a_shift(pause, schedule.shifts)) {
      diagnostics.error(item.at, "the break {} is in none of the shifts", quote(item.scalar));
    }
    schedule.breaks.push_back(pause);
  });
  for_each("except", read_dates,
           [&](const auto& dates, const Node&) { schedule.exceptions.push_back(dates); });
  return schedule;
}

}  // namespace

std::vector<Schedule::Span> Schedule::breaks_in(const Span& shift,
                                                std::chrono::local_days date) const {
  std::vector<Span> found;
  for (const Span& pause : breaks) {
    for (const auto day : {-24h, 0h, 24h}) {
      const Span part{pause.days, std::max(pause.begin + day, shift.begin),
                      std::min(pause.end + day, shift.end)};
      if (pause.days.has(date) && part.begin < part.end) found.push_back(part);
    }
  }
  return found;
}

Result<Period> find_period(const std::vector<Schedule>& schedules, std::string_view name) {
  Words known;
  for (const Schedule& schedule : schedules)
    known.insert(known.end(), {schedule.name, schedule.name + ".break"});
  if (const auto index = index_of(known, name)) return Period{*index / 2, *index % 2 == 1};
  return bad_argument("unknown schedule {}; {}", quote(name),
                      known.empty() ? "declare it under 'schedules'" : suggest(name, known));
}

Keys Schedule::keys() {
  return {param::text("days", "the days on which its shifts begin, such as mon-fri or first mon")
              .list(35),
          nested("weeks", "only in odd or even weeks, or in every so many from a date",
                 shape::either(
                     {{.kind = Shape::Kind::words, .words = {"odd", "even"}}, shape::of<Weeks>()})),
          param::text("times", "its shifts, such as 06:00-14:00").list(64),
          param::text("breaks", "its breaks, such as 10:00-10:15").list(64),
          param::text("except", "dates on which no shift begins").list(1000)};
}

std::vector<Schedule> read_schedules(const Section& top) {
  constexpr std::size_t most_schedules = 200;
  std::vector<Schedule> schedules;
  for (const Node::Entry& entry : top.named("schedules")) {
    if (schedules.size() == most_schedules) {
      top.diagnostics().error(entry.at, "a plant takes at most {} schedules", most_schedules);
      break;
    }
    schedules.push_back(read_schedule(entry, top.diagnostics()));
  }
  return schedules;
}

}  // namespace signgate::config
