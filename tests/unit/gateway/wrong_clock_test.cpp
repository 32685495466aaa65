#include "unit/board.hpp"

namespace signgate::test::wrong_clocks {

constexpr const char* top =
    R"(schedules: {shift: {times: "06:00-22:00", breaks: ["09:00-09:15", "12:00-12:30"]}}
variables:
  total: {topic: total}
  since_break: {rise: total, reset: {schedule: shift.break}}
  today: {rise: total, reset: {schedule: shift}}
  oil: {topic: oil, stale_after: 1h}
  down: {since: {topic: down}}
  minutes_down: {expr: floor(down / 60)}
  lost: {rise: down}
  minutes_lost: {expr: floor(lost / 60)}
alarms: {faults: {topic: f, rows: [{bit: 0, text: Guard}]}}
)";

std::string plant() {
  return top +
         Rig::one("titan",
                  "messages: {run: {text: Run}, faults: {each: faults, text: '{text} {age}'}}");
}

/// The host comes back with `wrong` on its clock, and gets the time two seconds later.
void boot_wrongly(Board& board, Duration down_for, const std::string& wrong) {
  board.rig.stop(false);
  board.rig.run_for(down_for);
  const Duration offset = board.rig.wall_offset;
  board.set_clock(wrong);
  board.rig.start();
  board.rig.run_for(2s);
  board.rig.wall_offset = offset;
  board.rig.run_for(7s);
}

Words wrong_times() {
  return {"2026-12-20T13:00", "2026-12-20T12:10", "1970-01-01T01:00:20", "2027-12-21T13:00"};
}

TEST_CASE("a short shelf and a short notice end, whatever the clock says at the boot") {
  for (const std::string& wrong : wrong_times()) {
    INFO(wrong);
    Board board(plant(), "2026-12-21T13:00");
    board.publish("f", "1");
    board.rig.command("shelve", R"({"alarm": "faults/0", "ttl": 8})", "plant");
    board.rig.command("show", R"({"text": "Note", "ttl": 8})");
    board.rig.stop(false);
    board.set_clock(wrong);
    board.rig.start();
    board.rig.run_for(10s);
    CHECK(!board.rig.plant().alarms().is_shelved("faults/0"));
    CHECK(board.rig.state()["active"] == json("['run', 'faults/0']"));
  }
}

TEST_CASE("ages, counts and notices are right once a host that booted wrongly has the time") {
  Words wrongs = wrong_times();
  wrongs.emplace_back("2026-12-21T13:00:20");  // the time at which it went down
  for (const std::string& wrong : wrongs) {
    INFO(wrong);
    Board board(plant(), "2026-12-21T13:00");
    for (const char* total : {"100", "130"}) board.publish("total", total);
    board.publish("f", "1");
    board.publish("oil", "80");
    board.rig.command("show", R"({"name": "over", "text": "A", "priority": "low", "ttl": "2h"})");
    board.rig.command("show", R"({"name": "kept", "text": "B", "priority": "low", "ttl": "4h"})");
    board.rig.run_for(11s);
    boot_wrongly(board, 3h, wrong);
    for (int restarts = 0; restarts < 2; ++restarts) {
      CHECK(board.rig.shows({"Guard 3 h"}));
      CHECK(Words{board["oil"], board["since_break"], board["today"]} == Words{"--", "30", "30"});
      CHECK(board.rig.state()["active"] == json("['run', 'notice:kept', 'faults/0']"));
      board.rig.restart(false);
    }
  }
}

TEST_CASE("a value is of unknown age while the clock is behind, and good again if it is young") {
  Board board(plant(), "2026-12-21T13:00");
  board.publish("oil", "80");
  board.rig.stop(true);
  board.set_clock("2026-12-20T13:00");
  board.rig.start();
  board.rig.run_for(2s);
  CHECK(board["oil"] == "--");
  CHECK(board.rig.logged("clock: it is behind"));
  board.set_clock("2026-12-21T13:05");
  board.rig.run_for(2s);
  CHECK(board["oil"] == "80");
}

TEST_CASE("a clock that is a year ahead for a while loses no notice and no count") {
  for (const Duration length : {Duration(2s), Duration(10min)}) {
    Board board(plant(), "2026-12-21T13:00");
    for (const char* total : {"100", "130"}) board.publish("total", total);
    board.rig.command("show", R"({"text": "Visit", "from": "2026-12-28", "until": "2026-12-28"})");
    board.rig.wall_offset += 365 * 24h;
    board.rig.run_for(length);
    board.publish("total", "131");
    board.rig.wall_offset -= 365 * 24h;
    board.rig.run_for(7s);
    CHECK(Words{board["since_break"], board["today"]} == Words{"31", "31"});
    board.sleep_to("2026-12-28T08:00");
    CHECK(board.rig.shows({"Visit"}));
  }
}

TEST_CASE("after a run whose clock was fast, a count rises and is reset, and a timer runs") {
  for (const Duration error : std::array<Duration, 3>{30min, 2h, 8760h}) {
    Board board(plant(), "2026-12-21T05:58");
    board.rig.wall_offset += error;
    board.rig.run_for(7s);
    for (const char* total : {"100", "130"}) board.publish("total", total);
    board.publish("down", "1");
    board.rig.stop(true);
    board.rig.wall_offset -= error;
    board.rig.start();
    board.rig.run_for(2s);
    board.publish("total", "140");
    CHECK(board["today"] == "40");
    board.rig.run_for(3min);
    board.publish("total", "145");
    CHECK(board["today"] == "5");
    board.rig.run_for(1h);
    CHECK(board["today"] == "5");
    if (error > 1h) CHECK(board["minutes_down"] == "63");
  }
}

TEST_CASE("a timer loses only the stop if the time comes over an hour after a wrong boot") {
  Board board(plant(), "2026-12-21T13:00");
  board.publish("down", "1");
  board.rig.run_for(10min);
  board.rig.stop(true);
  board.rig.wall_offset -= 24h;
  board.rig.start();
  board.rig.run_for(61min);
  board.rig.wall_offset += 24h;
  board.rig.run_for(7s);
  CHECK(Words{board["minutes_down"], board["minutes_lost"]} == Words{"71", "71"});
}

TEST_CASE("the rise of a timer counts the next run, though a wrong clock has spoilt the last") {
  Board board(plant(), "2026-12-21T13:00");
  board.publish("down", "1");
  board.rig.run_for(10min + 1s);
  board.rig.stop(true);
  board.rig.wall_offset -= 2h;
  board.rig.start();
  board.rig.run_for(2s);
  for (const char* down : {"0", "1"}) board.publish("down", down);
  board.rig.run_for(4min + 1s);
  CHECK(board["minutes_lost"] == "14");
}

TEST_CASE("a change of shift that a clock passes while it is behind is taken back") {
  Board board(plant(), "2026-12-21T13:00");
  for (const char* total : {"100", "130"}) board.publish("total", total);
  board.rig.stop(true);
  const Duration offset = board.rig.wall_offset;
  board.set_clock("2026-12-21T05:59:50");
  board.rig.start();
  board.rig.run_for(20s);
  board.publish("total", "135");
  board.rig.wall_offset = offset;
  board.rig.run_for(2s);
  CHECK(board["today"] == "35");
}

TEST_CASE("the rise of a timer gains nothing by a wrong boot") {
  Words wrongs = wrong_times();
  wrongs.emplace_back("2026-12-21T13:05");
  for (const std::string& wrong : wrongs) {
    INFO(wrong);
    Board board(plant(), "2026-12-21T13:00");
    board.publish("down", "1");
    board.rig.run_for(10min);
    boot_wrongly(board, 5min, wrong);
    CHECK(Words{board["minutes_down"], board["minutes_lost"]} == Words{"15", "15"});
  }
}

TEST_CASE("a notice that has run out leaves the store") {
  Board board(plant(), "2026-12-21T13:00");
  board.rig.command("show", R"({"text": "Soon over", "until": "2026-12-21T13:00:10"})");
  CHECK(board.rig.storage.documents.contains("notice/sign/show"));
  board.rig.run_for(15s);
  board.rig.command("show", R"({"name": "other", "text": "Other"})");
  CHECK(!board.rig.storage.documents.contains("notice/sign/show"));
}

TEST_CASE("a reload that moves the running shift's start keeps its count, until the next shift") {
  Board board(plant(), "2026-12-21T06:01");
  for (const char* total : {"100", "130"}) board.publish("total", total);
  board.sleep_to("2026-12-21T06:20");
  std::string yaml = plant();
  replace_all(yaml, "06:00-22:00", "06:05-22:00");
  board.rig.reload(yaml);
  CHECK(board["today"] == "30");
  board.rig.restart(true);
  CHECK(board["today"] == "30");
  board.sleep_to("2026-12-22T06:06");
  CHECK(board["today"] == "0");
}

}  // namespace signgate::test::wrong_clocks
