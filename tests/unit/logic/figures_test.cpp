// rate, previous, time_in and sum.
#include "unit/board.hpp"

namespace signgate::test::figures {

constexpr const char* variables = R"(schedules:
  shift: {times: ["06:00-14:00", "14:00-22:00", "22:00-06:00"], breaks: ["10:00-10:30"]}
variables:
  total: {topic: total}
  pace: {rate: total, over: 10min, per: 1h}
  count: {rise: total, reset: {schedule: shift}}
  last: {previous: count}
  lost:
    time_in: {topic: stopped}
    pause: {schedule: shift.break}
    reset: {schedule: shift}
    format: "h:mm"
  lost_before: {previous: lost}
  made: {sum: {topic: made, path: count}, reset: {schedule: shift}}
  made_before: {previous: made}
  down: {since: {topic: stopped}, format: "h:mm"}
  last_stop: {previous: down}
)";

struct Line : Board {
  explicit Line(const std::string& start) : Board(without_messages(variables), start) {}

  /// One part every 10 s, which is 360 an hour.
  void produce(Duration duration) {
    for (const TimePoint end = rig.now + duration; rig.now < end; rig.run_for(10s))
      rig.publish("total", std::to_string(++total), true);
  }
  double pace() { return std::stod((*this)["pace"]); }

  int total = 5000;
};

TEST_CASE("rate: it claims nothing at first, then follows, and falls to 0 when the line stops") {
  Line line("2026-12-21T07:00");
  line.produce(30s);
  CHECK(line["pace"] == "--");
  line.produce(15min);
  CHECK(line.pace() == doctest::Approx(360).epsilon(0.02));
  line.rig.run_for(5min);
  CHECK(line.pace() == doctest::Approx(180).epsilon(0.05));
  line.rig.run_for(5min + 20s);
  CHECK(line["pace"] == "0");
}

TEST_CASE("rate: a stop, a kill, a reload, a set clock and a PLC's reset leave it as it was") {
  for (const std::string way : {"stop", "kill", "reload", "clock", "reset", "gap"}) {
    INFO(way);
    Line line("2026-12-21T07:00");
    line.produce(15min);
    if (way == "stop" || way == "kill") line.rig.restart(way == "stop");
    if (way == "reload") line.rig.reload(without_messages(variables + "  x: {topic: x}"s));
    if (way == "clock") line.set_clock("2026-12-21T09:00");
    if (way == "reset") line.total = -1;
    if (way == "gap") {
      line.rig.stop(true);
      line.rig.run_for(20min);
      line.total += 120;
      line.rig.start();
    }
    line.produce(30s);
    CHECK(line.pace() == doctest::Approx(360).epsilon(0.05));
  }
}

TEST_CASE("rate: without a broker it is unknown, not 0") {
  Line line("2026-12-21T07:00");
  line.produce(15min);
  line.rig.broker.set_reachable(false);
  line.rig.run_for(20min);
  CHECK(line["pace"] == "--");
}

TEST_CASE("time_in: stops add up without the breaks, and each shift starts afresh") {
  Line line("2026-12-21T09:00");
  line.publish("stopped", "1");
  line.run_to("2026-12-21T09:07");
  line.publish("stopped", "0");
  CHECK(line["last_stop"] == "0:07");
  line.sleep_to("2026-12-21T09:50");
  line.publish("stopped", "1");
  line.sleep_to("2026-12-21T10:40:10");
  CHECK(line["lost"] == "0:27");
  line.rig.run_for(2s);
  line.rig.restart(false);
  line.rig.reload(without_messages(variables + "  x: {topic: x}"s));
  line.sleep_to("2026-12-21T14:05:10");
  CHECK(line["lost"] == "0:05");
  CHECK(line["lost_before"].starts_with("3:4"));
  line.sleep_to("2026-12-22T06:10");
  CHECK(line["lost_before"] == "--");
}

TEST_CASE("sum: each message adds once, though it is the same, retained or sent in a gap") {
  Line line("2026-12-21T13:00");
  const auto add = [&](int count) {
    line.rig.publish("made", dump({{"count", count}}), true);
    line.rig.run_for(10ms);
  };
  for (int times = 0; times < 3; ++times) add(4);
  CHECK(line["made"] == "12");
  line.rig.stop(true);
  add(5);
  add(5);
  line.rig.start();
  line.rig.run_for(15s);
  CHECK(line["made"] == "22");
  line.rig.stop(false);
  line.rig.broker.forget_session();
  line.rig.start();
  line.rig.reload(without_messages(variables + "  x: {topic: made, path: count}"s));
  line.publish("made", R"({"count": "many"})");
  CHECK(line["made"] == "22");
  line.run_to("2026-12-21T14:00");
  CHECK(line["made"] == "0");
  CHECK(line["made_before"] == "22");
}

TEST_CASE("previous: it is the last shift's, and unknown if the gateway saw none of that") {
  Line line("2026-12-21T13:50");
  line.publish("total", "100");
  line.publish("total", "130");
  CHECK(line["last"] == "--");
  line.run_to("2026-12-21T14:00");
  line.publish("total", "134");
  CHECK(line["last"] == "30");
  line.sleep_to("2026-12-21T22:10");
  CHECK(line["last"] == "4");
  line.sleep_to("2026-12-22T14:10");
  CHECK(line["last"] == "--");
}

TEST_CASE("figures: each mistake is named") {
  const std::pair<const char*, const char*> mistakes[] = {{"x: {rate: total, over: 30d}", "over"},
                                                          {"x: {rate: totl}", "total"},
                                                          {"x: {previous: total}", "reset"},
                                                          {"x: {topic: x, over: 1min}", "rate"},
                                                          {"x: {sum: total}", "topic"}};
  for (const auto& mistake : mistakes) {
    const Words errors = errors_in(without_messages(variables + "  "s + mistake.first));
    CHECK_MESSAGE(mentions(join(errors), mistake.second), join(errors));
  }
}

}  // namespace signgate::test::figures
