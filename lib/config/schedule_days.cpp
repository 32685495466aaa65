// On which days a schedule has shifts.
#include "config/schedule.hpp"
#include "config/section.hpp"

namespace signgate::config {

namespace {

using Days = Schedule::Days;
using std::chrono::days;
using std::chrono::local_days;

constexpr std::size_t last_of_month = 5;

std::optional<std::size_t> read_weekday(std::string_view typed) {
  constexpr std::array<std::string_view, 7> names{"sunday",   "monday", "tuesday", "wednesday",
                                                  "thursday", "friday", "saturday"};
  const std::string_view word = trim(typed);
  for (std::size_t day = 0; day < names.size(); ++day) {
    if (word.size() >= 3 && names.at(day).starts_with(word)) return day;
  }
  return std::nullopt;
}

/// Takes a word such as "first" off the front.
Days::Which take_ordinal(std::string_view& typed) {
  constexpr std::array ordinals{"first", "second", "third", "fourth", "fifth", "last",
                                "1st",   "2nd",    "3rd",   "4th",    "5th"};
  const std::string_view word = typed.substr(0, typed.find(' '));
  const auto place = index_of(ordinals, word);
  if (!place) return Days::Which().set();
  typed.remove_prefix(word.size());
  return Days::Which().set(*place % (last_of_month + 1));
}

local_days monday_of(local_days day) {
  return day - (std::chrono::weekday(day) - std::chrono::Monday);
}

int iso_week_of(local_days day) {
  const local_days thursday = monday_of(day) + days(3);
  const local_days new_year(std::chrono::year_month_day(thursday).year() / 1 / 1);
  return static_cast<int>((thursday - new_year).count() / 7 + 1);
}

}  // namespace

std::string plainly(std::string_view typed) {
  std::string text = lower(trim(typed));
  replace_all(text, "–", "-");
  return text;
}

Days Days::all() {
  Days all;
  all.which.fill(Which().set());
  return all;
}

bool Days::has(local_days day) const {
  const Which& own = which.at(std::chrono::weekday(day).c_encoding());
  const std::chrono::year_month_day date(day);
  const bool is_last = std::chrono::year_month_day(day + days(7)).month() != date.month();
  return own[(static_cast<unsigned>(date.day()) - 1) / 7] || (is_last && own[last_of_month]);
}

bool Days::shares_a_day_with(const Days& other, std::size_t weekday) const {
  const auto possible = [&](const Days& it) {
    const Which fourth_and_fifth(0b11000);
    return it.which.at(weekday) |
           (it.which.at(weekday)[last_of_month] ? fourth_and_fifth : Which());
  };
  return (possible(*this) & possible(other)).any();
}

void Days::add(const Days& more) {
  for (std::size_t day = 0; day < which.size(); ++day) which.at(day) |= more.which.at(day);
}

Result<Days> read_days(std::string_view typed) {
  Days read;
  for (const std::string& part : split(plainly(typed), ',')) {
    std::string_view rest = trim(part);
    const Days::Which which = take_ordinal(rest);
    const Words ends = split(rest, '-');
    const auto first = ends.empty() || ends.size() > (which.all() ? 2 : 1)
                           ? std::nullopt
                           : read_weekday(ends.front());
    const auto last = first ? read_weekday(ends.back()) : std::nullopt;
    if (!last)
      return bad_argument("{} is no day; write mon, mon-fri, mon,wed,fri or first mon",
                          quote(trim(part)));
    for (std::size_t day = *first; day != *last; day = (day + 1) % 7) read.which.at(day) |= which;
    read.which.at(*last) |= which;
  }
  return read;
}

Keys Schedule::Weeks::keys() {
  return {{every, integer("every", "2 for every other week", 1, 52).required()},
          param::text("from", "a date in one of its weeks").required()};
}

bool Schedule::Weeks::has(local_days day) const {
  if (numbers != Numbers::any) return (iso_week_of(day) % 2 == 1) == (numbers == Numbers::odd);
  return (monday_of(day) - monday_of(from)).count() / 7 % every == 0;
}

Schedule::Weeks read_weeks(const Section& schedule) {
  Schedule::Weeks weeks;
  const NodePtr node = schedule.node("weeks");
  if (!node) return weeks;
  if (node->kind != Node::Kind::mapping) {
    const auto numbers = index_of(std::array{"odd", "even"}, plainly(node->scalar));
    if (numbers) {
      weeks.numbers = static_cast<Schedule::Weeks::Numbers>(*numbers);
    } else {
      schedule.error("weeks", "weeks takes odd, even, or {{every: 2, from: 2027-01-04}}");
    }
    return weeks;
  }
  const Section section(node, weeks.keys(), "weeks", schedule.diagnostics());
  const auto typed = section.text("from");
  const auto from = typed ? read_day(*typed) : std::nullopt;
  if (typed && !from) section.error("from", "{} is no date; write 2027-01-04", quote(*typed));
  weeks.from = from.value_or(weeks.from);
  return weeks;
}

}  // namespace signgate::config
