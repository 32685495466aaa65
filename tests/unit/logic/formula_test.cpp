#include "unit/board.hpp"

namespace signgate::test::formulas {

TEST_CASE("a result is as good as the worst of its inputs") {
  Board board(without_messages(R"(variables:
  twice: {expr: 2 * ratio, decimals: 1, placeholder: "?"}
  ratio: {expr: a / b}
  a: {topic: a, scale: 0.1}
  b: {topic: b, stale_after: 5s})"),
              "2026-12-21T08:00");
  const auto quality = [&] { return board.rig.state("plant")["variables"]["twice"]["quality"]; };
  board.publish("a", "30");
  CHECK(quality() == "missing");
  board.publish("b", "4");
  CHECK(board.rig.state("plant")["variables"]["twice"] ==
        json("{'value': 1.5, 'text': '1.5', 'quality': 'good'}"));
  board.publish("b", "0");
  CHECK((board["twice"] == "?" && quality() == "bad"));
  board.publish("b", "3");
  CHECK(board["twice"] == "2.0");
  board.rig.run_for(6s);
  CHECK((board["twice"] == "?" && quality() == "stale"));
  board.publish("a", "nan");
  board.publish("b", "3");
  CHECK(quality() == "bad");
  board.publish("sg/plant/set/twice", "5");
  CHECK(mentions(board.rig.state("plant")["last_error"]["message"], "'twice' is computed"));
}

TEST_CASE("two values that change together make no result in passing") {
  Rig rig(Rig::one("titan", R"(variables:
  a: {topic: t, path: a}
  b: {topic: t, path: b}
  gap: {expr: a - b}
messages:
  fine: {text: "Gap {gap}"}
  odd: {text: ODD, priority: high, when: {expr: gap != 0 or a != b, off_delay: 1min}})"));
  for (int n = 0; n < 5; ++n) rig.publish("t", dump({{"a", n}, {"b", n}}));
  CHECK(rig.shows({"Gap 0"}));
  rig.publish("t", dump({{"a", 9}, {"b", 4}}));
  CHECK(rig.shows({"ODD"}));
}

TEST_CASE(
    "a condition on a result holds while an input is not good, through a reload and a restart") {
  for (const std::string when : {"{expr: count < goal - 10}", "{variable: gap, above: 10}"}) {
    INFO(when);
    const std::string yaml = Rig::one("titan", R"(variables:
  count: {topic: count}
  goal: {topic: goal}
  gap: {expr: goal - count}
messages:
  fine: {text: Fine}
  behind: {text: Behind, priority: high, when: )" + when +
                                                   "}");
    Rig rig(yaml);
    rig.publish("count", "5");
    rig.publish("goal", "50");
    CHECK(rig.shows({"Behind"}));
    CHECK(rig.state()["unverified"].empty());
    rig.publish("count", "null");
    rig.publish("goal", "0");
    CHECK(rig.state()["unverified"] == Words{"behind"});
    rig.reload(yaml);
    rig.restart(true);
    CHECK(rig.watch(5s) == Words{"Behind"});
    rig.publish("count", "5");
    CHECK(rig.shows({"Fine"}));
    // Its inputs are kept through a gap, like those of any condition.
    rig.stop(true);
    rig.publish("goal", "99");
    rig.start();
    CHECK(rig.shows({"Behind"}));
  }
}

TEST_CASE("formats, and ranges in labels") {
  const std::tuple<std::string, std::string, std::string> table[] = {
      {"format: 'm:ss'", "59.9", "0:59"},
      {"format: 'm:ss'", "7507", "125:07"},
      {"format: 'mm:ss'", "-65", "-01:05"},
      {"format: 'h:mm'", "3599", "0:59"},
      {"format: 'h:mm'", "-30", "0:00"},
      {"format: 'h:mm:ss'", "90061", "25:01:01"},
      {"format: 'hh:mm', scale: 60", "75", "01:15"},
      {"labels: {1..5: A, 3: B}", "3", "B"},
      {"labels: {1..5: A}", "5", "A"},
      {"labels: {1-5: A}", "5.5", "5.5"},
      {"labels: {-9..-1: A}", "-1", "A"},
      {"labels: {..0: A, 10..: B}", "1e6", "B"},
      {"labels: {1-5: A}", "1-5", "A"},
      {"labels: {007-012: A}", "9", "9"}};
  for (const auto& row : table) {
    INFO(std::get<0>(row), " ", std::get<1>(row));
    Board board(without_messages("variables: {v: {topic: v, " + std::get<0>(row) + "}}"),
                "2026-12-21");
    board.publish("v", std::get<1>(row));
    CHECK(board["v"] == std::get<2>(row));
  }
}

}  // namespace signgate::test::formulas
