#include <random>

#include "logic/counter.hpp"
#include "unit/board.hpp"

namespace signgate::test::timers {

std::string plant(const std::string& more = "") {
  return without_messages(R"(schedules:
  shift: {times: ["06:00-08:00", "08:00-22:00"], breaks: ["07:00-07:02", "07:05-07:06"]}
variables:
  total: {topic: total}
  count: {rise: total, reset: {schedule: shift}}
  job: {rise: total, reset: {topic: reset}}
  down: {since: {topic: stopped}, format: "m:ss"}
  idle: {since: {all: [{topic: stopped}, {schedule: shift}]}, pause: {schedule: shift.break}}
  lost: {rise: down, reset: {schedule: shift}}
  takt: {countdown: 90s, restart: {variable: total}, pause: {schedule: shift.break}, format: "m:ss"}
  beat: {countdown: cycle, pause: {schedule: shift.break}}
  cycle: {topic: cycle}
  rest: {countdown: 2min, restart: {schedule: shift.break}}
  safe: {since: 2026-11-09, format: days}
)" + more);
}

TEST_CASE("what a counter has risen by, through resets, wraps and glitches") {
  const std::pair<std::vector<double>, double> table[] = {
      {{100, 103, 103, 110}, 10},
      {{500, 0, 4}, 4},
      {{500, 3, 4}, 4},
      {{3, 0, 1, 2, 3, 4}, 4},
      {{65534, 65535, 0, 1}, 3},
      {{65530, 4}, 10},
      {{64000, 2000}, 3536},
      {{65000, 0, 2}, 2},
      {{32766, 32767, -32768, -32760}, 10},
      {{-2, -1, 0, 1}, 3},
      {{-30000, 0, 5}, 5},
      {{4294967290, 4}, 10},
      {{2147483647, -2147483648.0, -2147483640}, 9},
      {{65535, 65536, 70000}, 4465},
      {{70000, 3}, 3},
      {{5000, 0, 5001}, 1},
      {{5000, 0, 0, 5000}, 0},
      {{5000, -1, 5002}, 2},
      {{5, -9999, 6}, 1},
      {{5000, 4999, 5000, 5001}, 1},
      {{5000, 4800, 4805}, 5},
      {{0.5, 2.25}, 1.75},
      {{-10000, 0, -9999, -9000}, 1000},
      {{65500, 0, 65501}, 1},
      {{5000, 65535, 5001}, 1},
      {{100, 32767, 101}, 1},
      {{100, 99999, 101, 102}, 2},
      {{900000, 65535, 900001}, 1},
      {{80, 0, 80}, 0},
      {{0, 24, 0, 24, 0, 24}, 72},
      {{9, 8, 9}, 0},
      {{20, 900, 3}, 883},
      {{50, 65535, 0, 1}, 1}};
  for (const auto& row : table) {
    INFO(dump(row.first));
    logic::Counter counter;
    double risen = 0;
    for (const double reading : row.first) risen += counter.follow(reading).amount;
    CHECK(risen == row.second);
  }
}

TEST_CASE("since counts while its condition is true, and a rise of it adds the stops up") {
  Board board(plant(), "2026-12-21T06:57");
  CHECK(board["down"] == "--");
  board.publish("stopped", "0");
  CHECK(board["down"] == "0:00");
  board.run_to("2026-12-21T06:58");
  board.publish("stopped", "1");
  board.rig.run_for(30s);
  board.publish("stopped", "0");
  board.run_to("2026-12-21T06:59");
  board.publish("stopped", "1");
  board.run_to("2026-12-21T07:03:00.5");
  CHECK(Words{board["down"], board["idle"], board["lost"]} == Words{"4:00", "120", "270"});
}

TEST_CASE("a countdown starts afresh at each part, stands still in a break, and stops at 0") {
  Board board(plant(), "2026-12-21T06:59");
  CHECK(Words{board["takt"], board["beat"]} == Words{"1:30", "--"});
  board.publish("total", "7");
  board.run_to("2026-12-21T06:59:30.5");
  CHECK(board["takt"] == "1:00");
  board.publish("total", "7");
  board.publish("total", "0");
  CHECK(board["takt"] == "1:00");
  board.publish("total", "1");
  board.run_to("2026-12-21T07:01");
  CHECK(Words{board["takt"], board["rest"]} == Words{"1:01", "60"});
  board.run_to("2026-12-21T07:04");
  CHECK(board["takt"] == "0:00");
  board.publish("cycle", "10");
  const int before = std::stoi(board["beat"]);
  board.rig.run_for(23s);
  CHECK((before - std::stoi(board["beat"]) + 10) % 10 == 3);
}

TEST_CASE("a timer that goes by the calendar alone is right from the first start") {
  CHECK(Board(plant(), "2026-12-21T07:01:30")["rest"] == "30");
}

TEST_CASE(
    "a count begins again with each shift, or at each press of a button that sends only those") {
  Board board(plant(), "2026-12-21T07:59:50");
  for (const char* total : {"100", "130"}) board.publish("total", total);
  board.publish("reset", "1");
  board.publish("total", "135");
  CHECK(Words{board["count"], board["job"]} == Words{"35", "5"});
  board.run_to("2026-12-21T08:00");
  board.publish("total", "137");
  board.publish("reset", "1");
  CHECK(Words{board["count"], board["job"]} == Words{"2", "0"});
  board.publish("total", "null");
  CHECK(board["count"] == "--");
  board.publish("total", "140");
  // The shift does not begin twice.
  board.set_clock("2026-12-21T07:59:45");
  board.run_to("2026-12-21T08:00:05");
  CHECK(board["count"] == "5");
  // The last shift's count stands until the next begins.
  board.sleep_to("2026-12-22T05:00");
  CHECK(board["count"] == "5");
  board.sleep_to("2026-12-22T06:01");
  CHECK(board["count"] == "0");
}

TEST_CASE(
    "what was made unheard across a change of shift is counted in neither, and that is said") {
  for (const bool is_kept : {true, false}) {
    Board board(plant(), "2026-12-21T07:30");
    board.publish("total", "100");
    board.rig.stop(true);
    if (!is_kept) board.rig.broker.forget_session();
    board.rig.publish("total", "400");
    board.rig.run_for(1h);
    board.rig.start();
    board.rig.run_for(5s);
    for (const char* total : {"401", "402"}) board.publish("total", total);
    CHECK(Words{board["count"], board["job"]} == Words{is_kept ? "2" : "1", "302"});
    CHECK(board.rig.logged("count leaves out 30"));
  }
}

TEST_CASE(
    "a start with the clock far behind keeps the count, and a clock that stays there has its "
    "shifts") {
  Board board(plant(), "2026-12-21T11:00");
  for (const char* total : {"100", "130"}) board.publish("total", total);
  board.rig.stop(true);
  board.set_clock("2026-12-20T07:00");
  board.rig.start();
  board.rig.run_for(5s);
  board.set_clock("2026-12-21T11:05");
  board.rig.run_for(5s);
  CHECK(board["count"] == "30");
  board.set_clock("2026-12-19T07:59:45");
  board.run_to("2026-12-19T07:59:59");
  CHECK(board["count"] == "30");
  board.run_to("2026-12-19T08:00");
  CHECK(board["count"] == "0");
}

TEST_CASE("a timer on a computed condition goes on through a reload while that has no value") {
  const std::string yaml =
      plant("  speed: {topic: speed}\n  halt: {since: {not: {expr: speed > 0}}}\n");
  Board board(yaml, "2026-12-21T11:00");
  board.publish("speed", "0");
  board.publish("speed", "null");
  board.rig.run_for(10s);
  board.rig.reload(yaml);
  board.rig.restart(true, 10s);
  CHECK(board["halt"] == "20");
}

TEST_CASE("a computed value that has never had one is missing to a condition") {
  for (const std::string way : {"rise: t", "since: {topic: t}", "expr: t", "countdown: t"}) {
    Rig rig(Rig::one("titan",
                     "variables: {t: {}, c: {" + way +
                         "}}\nmessages: {m: {text: None, when: {variable: c, missing: true}}}"));
    CHECK(rig.shows({"None"}));
  }
}

TEST_CASE("another counter, or another reset, leaves a count as it is") {
  Board board(plant(), "2026-12-21T07:30");
  for (const char* total : {"100", "130"}) board.publish("total", total);
  std::string yaml = plant();
  board.rig.reload(yaml.replace(yaml.find("topic: total"), 12, "topic: other")
                       .replace(yaml.find("{topic: reset}"), 14, "{schedule: shift}"));
  board.rig.run_for(1s);
  for (const char* total : {"9000", "9001"}) board.publish("other", total);
  CHECK(Words{board["count"], board["job"]} == Words{"31", "31"});
}

TEST_CASE("days since a date, which set/ replaces and a new date in the file replaces again") {
  Board board(plant(), "2026-12-23T23:59:58");
  CHECK(board["safe"] == "44");
  board.run_to("2026-12-24");
  CHECK(board["safe"] == "45");
  for (const auto& [payload, cause] : {std::pair("2026-02-30", "is no date"),
                                       {"5", "is no date"},
                                       {"2026-12-26", "in the future"}}) {
    board.publish("sg/plant/set/safe", payload);
    CHECK(mentions(board.rig.state("plant")["last_error"]["message"], cause));
    CHECK(board["safe"] == "45");
  }
  board.publish("sg/plant/set/safe", "2026-12-22T23:30");
  board.rig.run_for(1s);
  board.rig.restart(false);
  CHECK(board["safe"] == "2");
  std::string yaml = plant();
  board.rig.reload(yaml.replace(yaml.find("2026-11-09"), 10, "2026-12-14"));
  CHECK(board["safe"] == "10");
}

TEST_CASE(
    "setting the host's clock does not move a running timer, but mends one after a wrong start") {
  Board board(plant(), "2026-12-21T09:00");
  board.publish("stopped", "1");
  for (const char* time : {"2026-12-21T12:00", "2026-12-21T08:30"}) {
    board.rig.run_for(10s);
    board.set_clock(time);
  }
  board.rig.run_for(10s);
  CHECK(board["down"] == "0:30");
  board.rig.stop(true);
  board.set_clock("2026-12-20T08:00");
  board.rig.start();
  board.rig.run_for(2s);
  CHECK(board["down"] == "--");
  board.set_clock("2026-12-21T08:40:10");
  board.rig.run_for(1500ms);
  CHECK(board["down"] == "10:31");
}

/// Two gateways hear the same. One of them is stopped, killed and reloaded at random moments. While
/// it is stopped, `total` goes on, and may wrap; what sets off a timer waits, as nothing would say
/// when it came.
void compare_with_one_that_never_stops(std::uint32_t seed) {
  std::mt19937 random(seed);
  const std::string yaml =
      plant("  pulses: {topic: pulses}\n  made: {rise: pulses, reset: {schedule: shift}}\n");
  const char* start = seed % 3 == 0 ? "2026-12-21T07:57" : "2026-12-21T06:58";
  Board steady(yaml, start);
  Board shaken(yaml, start);
  const auto advance_by = [&](Duration time) {
    const TimePoint end = std::max(steady.rig.now, shaken.rig.now) + time;
    for (Board* board : {&steady, &shaken}) board->rig.run_for(end - board->rig.now);
  };
  const auto publish = [&](const char* topic, unsigned value) {
    for (Board* board : {&steady, &shaken}) board->rig.publish(topic, std::to_string(value));
  };
  unsigned total = 0;
  unsigned pulses = 65400;
  advance_by(1s);
  publish("cycle", 37);
  publish("stopped", 0);
  publish("total", total);
  publish("pulses", pulses);
  advance_by(1s);
  for (int step = 0; step < 40; ++step) {
    const Duration time = 1ms * (random() % 20'000);
    switch (random() % 7) {
      case 0: publish("total", ++total); break;
      case 1: publish("stopped", random() % 2); break;
      case 2:
        publish("pulses", pulses = random() % 8 == 0 && pulses < 60'000
                                       ? 0
                                       : (pulses + random() % 40) % 65536);
        break;
      case 3: shaken.rig.reload(yaml); break;
      default:
        shaken.rig.stop(random() % 2 == 0);
        // Parts on both sides of a change of shift cannot be told apart.
        const bool spans_shifts = steady.wall() < read_date_time("2026-12-21T08:00") &&
                                  steady.wall() + 3min > read_date_time("2026-12-21T08:00");
        for (int i = 0; i < 3 && !spans_shifts; ++i)
          publish("pulses", pulses = (pulses + random() % 40) % 65536);
        advance_by(time * (1 + random() % 8));
        shaken.rig.start();
        // Until a counter speaks after a crash, nothing says that it has not risen unheard.
        advance_by(1s);
        publish("total", total);
        publish("pulses", pulses);
    }
    advance_by(2500ms + time / 4);  // by then it is on the disk
    for (const std::string name :
         {"down", "idle", "takt", "beat", "rest", "safe", "count", "job", "made"}) {
      INFO("seed ", seed, ", step ", step, ": ", name);
      REQUIRE(shaken[name] == steady[name]);
    }
  }
}

TEST_CASE("stopping and starting at any moment changes no timer and no count") {
  for (std::uint32_t seed = 1; seed <= 30; ++seed) compare_with_one_that_never_stops(seed);
}

}  // namespace signgate::test::timers
