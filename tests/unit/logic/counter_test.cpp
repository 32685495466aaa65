#include "logic/counter.hpp"
#include "unit/board.hpp"

namespace signgate::test::counters {

using Readings = std::vector<double>;

double rise_of(const Readings& readings, const config::CounterLimits& limits = {}) {
  logic::Counter counter;
  double risen = 0;
  for (const double reading : readings) risen += counter.follow(reading, limits).amount;
  return risen;
}

TEST_CASE("an excursion that returns to the track was a misreading") {
  const std::pair<Readings, double> table[] = {
      {{5000, 5001, 1, 5002}, 2},       {{5000, 99999, 0, 5001}, 1},
      {{5000, 5001, 99999, 5020}, 20},  {{5000, 5150, 5300, 99999, 5450}, 450},
      {{5000, 1, 2, 5002}, 2},          {{5, 99999, 6}, 1},
      {{5000, 5400, 5001}, 1},          {{5000, 99999, 5000, 0, 5000, 5001}, 1},
      {{500, 0, 1, 2, 3, 4, 510}, 510}, {{500, 3, 5000}, 5000},
      {{0, 3, 0, 80, 0, 7}, 90},        {{1000, 1001, 5000, 0, 5001}, 4001},
      {{600, 700, 0, 800}, 200},        {{5000, 5001, 99999, 4999, 5002}, 2},
      {{5000, 0, 4990, 4991}, 0}};
  for (const auto& row : table) CHECK_MESSAGE(rise_of(row.first) == row.second, dump(row.first));
}

TEST_CASE("any one wrong reading among a counter's changes nothing") {
  for (const double start : {700, 40'000, 3'000'000}) {
    for (const double step : {1, 7, 40}) {
      for (const double wrong : {0.0, 1.0, -1.0, -999.0, 65535.0, 99'999.0, 9e8}) {
        const Readings readings{start, start + step, wrong, start + 2 * step, start + 3 * step};
        CHECK_MESSAGE(rise_of(readings) == 3 * step, dump(readings));
      }
    }
  }
}

TEST_CASE("max_step and wraps_at settle what the readings cannot") {
  CHECK(rise_of({5000, 99999}, {.max_step = 50}) == 0);
  CHECK(rise_of({0, 99999, 1}, {.max_step = 50}) == 1);
  CHECK(rise_of({5000, 90000, 90002}, {.max_step = 50}) == 2);
  CHECK(rise_of({5000, 2000, 2001}, {.max_step = 50}) == 1);
  CHECK(rise_of({9990, 5}) == 5);
  CHECK(rise_of({9990, 5}, {.wraps_at = 10000}) == 15);
  CHECK(rise_of({5000, 5}, {.wraps_at = 10000}) == 5);
  CHECK(rise_of({9900, 5}, {.max_step = 50, .wraps_at = 10000}) == 5);
  CHECK(rise_of({65530, 4}, {.wraps_at = 1'000'000}) == 4);
}

constexpr const char* variables = R"(variables:
  total: {topic: total}
  plain: {rise: total}
  limited: {rise: total, max_step: 50, wraps_at: 9999}
  down: {since: {topic: stopped}}
  lost: {rise: down}
)";

TEST_CASE("a step above max_step is left out and said so, unless readings may have been missed") {
  Board board(without_messages(variables), "2026-12-21T11:00");
  for (const char* total : {"9990", "5", "900"}) board.publish("total", total);
  CHECK(board["limited"] == "15");
  CHECK(board.rig.logged("limited leaves out a step of 895"));
  board.rig.stop(true);
  board.rig.broker.forget_session();
  board.rig.start();
  board.rig.run_for(1s);
  board.publish("total", "1000");
  CHECK(board["limited"] == "115");
}

TEST_CASE("wrong limits are errors") {
  for (const char* keys :
       {"rise: t, max_step: 0", "rise: t, wraps_at: -1", "topic: u, max_step: 5",
        "rise: t, max_step: 10, wraps_at: 10", "expr: t, wraps_at: 100", "rise: s, max_step: 5"})
    CHECK_MESSAGE(!errors_in(without_messages("variables: {t: {}, s: {since: {topic: s}}, c: {"s +
                                              keys + "}}"))
                       .empty(),
                  keys);
}

TEST_CASE(
    "a rise has no more digits than its counter, and a timer's has the parts of its seconds") {
  Board board(without_messages(variables), "2026-12-21T11:00");
  for (const char* total : {"1234.5", "1234.6", "1234.8"}) board.publish("total", total);
  CHECK(board["plain"] == "0.3");
  board.publish("stopped", "0");
  for (const Duration stop : {1900ms, 1900ms, 1900ms, 1900ms, 1900ms, 500ms}) {
    if (stop < 1s) CHECK(board["lost"] == "9.5");
    board.rig.publish("stopped", "1");
    board.rig.run_for(stop);
    board.publish("stopped", "0");
  }
  CHECK(board["lost"] == "10");
}

TEST_CASE("a busy count is stored with the values, and a crash loses none of it") {
  Board board(without_messages(variables), "2026-12-21T11:00");
  int total = 0;
  const auto count_for = [&](Duration time) {
    for (const TimePoint end = board.rig.now + time; board.rig.now < end; board.rig.run_for(490ms))
      board.publish("total", std::to_string(++total));
  };
  count_for(20s);
  const int writes = board.rig.storage.writes;
  count_for(60s);
  CHECK(board.rig.storage.writes - writes <= 7);
  board.rig.run_for(2s);  // the line stands still
  board.rig.restart(false);
  CHECK(board["plain"] == std::to_string(total - 1));

  count_for(24s);
  const int before_reset = std::exchange(total, 0);
  count_for(3s);
  board.rig.restart(false);
  board.rig.run_for(1s);
  count_for(1s);
  CHECK(board["plain"] == std::to_string(before_reset - 1 + total));
}

}  // namespace signgate::test::counters
