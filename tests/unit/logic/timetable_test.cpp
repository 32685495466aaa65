#include "unit/board.hpp"

namespace signgate::test::schedules {

constexpr const char* three_shifts = R"(schedules:
  shift:
    days: Mon–Sat
    times: ["06:00-14:00", "14:00 - 22:00", "22:00-6:00"]
    breaks: ["10:00-10:15", "10:10-10:30", "23:50-00:10", "fri 12:00-12:30", "04:00-04:30"]
    except: [2026-12-25, 2026-12-31..2027-01-02]
variables:
  all: {expr: shift.number + shift.elapsed + shift.remaining + shift.length}
)";

/// The number, the minutes elapsed and remaining, and whether it is a break.
std::string figures_at(const std::string& time) {
  Board board(
      three_shifts + Rig::one("titan", "messages: {m: {text: x, when: {schedule: shift.break}}}"),
      time);
  const auto minutes = [&](const char* name) { return std::lround(std::stod(board[name]) / 60); };
  CHECK(std::stoi(board["shift.elapsed"]) + std::stoi(board["shift.remaining"]) ==
        std::stoi(board["shift.length"]));
  return fmt::format("{} {} {}{}", board["shift.number"], minutes("shift.elapsed"),
                     minutes("shift.remaining"),
                     board.rig.plant().find("sign")->playlist().is_active(0) ? " break" : "");
}

TEST_CASE("shifts over midnight, breaks, days off, exceptions, and both days of summer time") {
  const std::pair<std::string, std::string> table[] = {
      {"2026-12-21T06:00", "1 0 450"},
      {"2026-12-21T10:20", "1 240 210 break"},
      {"2026-12-21T10:30", "1 240 210"},
      {"2026-12-21T14:00", "2 0 480"},
      {"2026-12-22T00:05", "3 110 320 break"},
      {"2026-12-22T05:00", "3 370 60"},
      {"2026-12-18T12:10", "1 330 90 break"},
      // Saturday's night shift runs into Sunday, and Sunday has none.
      {"2026-12-20T05:00", "3 370 60"},
      {"2026-12-20T07:00", "0 430 0"},
      {"2026-12-21T04:10", "0 430 0"},
      {"2026-12-25T05:00", "3 370 60"},
      {"2026-12-25T10:10", "0 430 0"},
      {"2026-12-26T03:00", "0 430 0"},
      {"2027-01-02T07:00", "0 430 0"},
      {"2027-03-28T01:00", "3 160 210"},
      {"2027-03-28T03:00", "3 220 150"},
      {"2027-03-28T04:10", "3 280 90 break"},
      {"2026-10-25T02:30+02:00", "3 250 240"},
      {"2026-10-25T02:30+01:00", "3 310 180"},
      {"2026-10-25T06:00", "0 490 0"}};
  for (const auto& row : table) {
    INFO(row.first);
    CHECK(figures_at(row.first) == row.second);
  }
}

TEST_CASE("a local time that is skipped or repeated comes once") {
  using namespace std::chrono;
  const TimeZone zone(TimeZone::chicago);
  CHECK(format_iso_time(from_local_time(local_days(2027y / 3 / 14) + 150min)) ==
        "2027-03-14T03:00:00-05:00");
  CHECK(format_iso_time(from_local_time(local_days(2026y / 11 / 1) + 90min)) ==
        "2026-11-01T01:30:00-05:00");
  CHECK(format_iso_time(from_local_time(local_days(2026y / 11 / 1) + 2h)) ==
        "2026-11-01T02:00:00-06:00");
}

TEST_CASE("a sign follows the schedule as time passes, and within seconds of the clock being set") {
  Board board(three_shifts + Rig::one("titan", R"(messages:
  work: {text: "Shift {shift.number}", when: {schedule: shift}}
  rest: {text: Break, priority: medium, when: {schedule: shift.break}}
  none: {text: Closed, when: {not: {schedule: shift}}})"),
              "2026-12-21T09:59:50");
  CHECK(board.rig.shows({"Shift 1"}));
  CHECK(board.rig.watch(8s) == Words{"Shift 1"});
  board.run_to("2026-12-21T10:00");
  CHECK(board.rig.pages() == Words{"Break"});
  for (const auto& [time, text] : {std::pair("2026-12-21T15:00", "Shift 2"),
                                   {"2026-12-20T12:00", "Closed"},
                                   {"2027-06-01T10:05", "Break"},
                                   {"2026-12-21T06:30", "Shift 1"}}) {
    board.set_clock(time);
    CHECK(board.rig.shows({text}, "sign", 6500ms));
  }
  CHECK(board.rig.state()["unverified"].empty());
}

TEST_CASE("a typed time comes once too, and a break across the repeated hour keeps its length") {
  Board board(without_messages("schedules: {s: {times: '22:00-06:00', breaks: "
                               "'02:30-03:00'}}\nvariables: {v: {expr: s.length / 1h}}"),
              "2026-10-25T02:15");
  CHECK(format_iso_time(board.wall()) == "2026-10-25T02:15:00+02:00");
  CHECK(format_iso_time(read_date_time("2027-03-28 02:30").value()) == "2027-03-28T03:00:00+02:00");
  CHECK(board["v"] == "8.5");
}

TEST_CASE("days of the month and alternate weeks fall as on the calendar") {
  // 2026 has 53 weeks, so two odd ones follow each other.
  const std::pair<std::string, std::string> table[] = {
      {"days: first mon", "12-07 01-04"},
      {"days: [2nd tue, last fri]", "12-08 12-25 01-12 01-29"},
      {"days: wed, weeks: odd", "12-02 12-16 12-30 01-06 01-20"},
      {"days: wed, weeks: even", "12-09 12-23 01-13 01-27"},
      {"days: wed, weeks: {every: 2, from: 2026-11-30}", "12-02 12-16 12-30 01-13 01-27"},
      {"days: wed, weeks: {every: 3, from: 2027-01-08}", "12-16 01-06 01-27"}};
  for (const auto& row : table) {
    INFO(row.first);
    Board board(without_messages("schedules: {s: {times: [\"10:00-14:00\"], " + row.first +
                                 "}}\nvariables: {n: {expr: s.number}}"),
                "2026-12-01T12:00");
    Words days;
    for (int day = 0; day < 62; ++day) {
      if (board["n"] == "1") days.push_back(format_iso_time(board.wall()).substr(5, 5));
      board.rig.restart(true, 24h);
    }
    CHECK(join(days, " ") == row.second);
  }
}

}  // namespace signgate::test::schedules
