#include "unit/board.hpp"

namespace signgate::test::board_errors {

void check_errors(const char* pattern,
                  std::initializer_list<std::pair<std::string, std::string>> table) {
  for (const auto& row : table) {
    const Words errors = errors_in(without_messages(fmt::format(fmt::runtime(pattern), row.first)));
    INFO(row.first, " gives ", join(errors));
    CHECK((errors.size() == 1 && mentions(errors.front(), row.second)));
  }
}

TEST_CASE("a computed variable's mistakes are found, with their positions") {
  check_errors(
      "schedules: {{shift: {{}}}}\nvariables:\n  count: {{}}\n  word: {{type: text}}\n  x: {}",
      {{"{expr: 2 * cuont}", "plant.yaml:5:13: unknown variable 'cuont'; did you mean 'count'?"},
       {"{expr: shift.elapsd}", "did you mean 'shift.elapsed'?"},
       {"{expr: x + 1}", "plant.yaml:5:3: 'x' is computed from itself: x -> x"},
       {"{expr: y}\n  y: {rise: z}\n  z: {since: {expr: x > 1}}", "x -> y -> z -> x"},
       {"{countdown: 9s, restart: {variable: x, equals: 0}}", "x -> x"},
       {"{expr: word}", "has 'type: text'"},
       {"{expr: count, topic: t}", "two sources"},
       {"{expr: count, stale_after: 5s}", "as fresh as its inputs"},
       {"{since: 2026-02-30}", "'2026-02-30' is no date"},
       {"{since: 09.11.2026}", "is no date"},
       {"{since: {schedule: shfit}}", "did you mean 'shift'?"},
       {"{countdown: 90}", "with its unit"},
       {"{countdown: 9s, pause: always}", "pause must be a condition"},
       {"{rise: count, restart: {topic: t}}", "needs 'since' or 'countdown'"},
       {"{topic: t, reset: {topic: u}}", "reset needs 'rise'"},
       {"{expr: count, format: days}", "is for since"},
       {"{format: 'm:ss', decimals: 1}", "cannot stand beside"},
       {"{colors: {0: blue}}", "unknown colour 'blue'"},
       {"{colors: {low: red}}", "'low' is no number"},
       {"{labels: {0: A}, colors: {B: red}}", "'B' is no label"}});
}

TEST_CASE("a chain of computed variables has a limit, in whichever order it is written") {
  for (const bool upwards : {true, false}) {
    std::string yaml = "variables:\n  v0: {}\n";
    for (int i = 1; i <= 3000; ++i)
      yaml +=
          fmt::format("  v{}: {{expr: v{}}}\n", upwards ? i : 3001 - i, upwards ? i - 1 : 3000 - i);
    check_errors("{}", {{yaml, "in 32 steps"}});
  }
}

TEST_CASE("a schedule's mistakes are found") {
  check_errors("schedules: {{shift: {}}}",
               {{"{days: mo-fr}", "'mo-fr' is no day"},
                {"{times: 6am-2pm}", "24-hour clock"},
                {"{times: '06:00-25:00'}", "no span of time"},
                {"{times: ['06:00-14:00', '13:00-22:00']}", "'13:00-22:00' overlaps"},
                {"{times: ['06:00-14:00', '22:00-06:30']}", "overlaps"},
                {"{times: ['sun 22:00-06:00', 'mon 05:00-08:00']}", "overlaps"},
                {"{times: '06:00-14:00', breaks: '15:00-15:15'}", "in none of the shifts"},
                {"{times: '06:00-14:00', breaks: '10:15-10:00'}", "half a day"},
                {"{days: []}", "days is empty"},
                {"{except: 2026-13-01}", "is no date"},
                {"{except: 2027-01-01..2026-12-24}", "ends before it begins"}});
}

std::string three_signs(const std::string& groups) {
  return "buses: {line: {port: /dev/null}}\ndevices:\n  press1: {bus: line, model: titan, address: "
         "1}\n"
         "  press2: {bus: line, model: titan, address: 2}\n  dock: {bus: line, model: titan, "
         "address: 3}\ngroups: " +
         groups;
}

TEST_CASE("a group takes patterns and other groups, and each device once") {
  Rig rig(three_signs("{all: [floor, press1, dock], floor: ['press*'], second: 'press[2-9]'}"));
  CHECK(rig.plant().recipients("all") == Words{"press1", "press2", "dock"});
  CHECK(rig.plant().recipients("second") == Words{"press2"});
  CHECK(mentions(errors_in(three_signs("{a: [b], b: [dock, a]}")).at(0), "a -> b -> a"));
  CHECK(
      mentions(errors_in(three_signs("{a: ['oven*']}")).at(0), "no device's name matches 'oven*'"));
}

TEST_CASE("a map is used several times, and no use replaces another's alarm unseen") {
  const auto plant = [](const std::string& name, const std::string& uses) {
    return "maps:\n  machine:\n    parameters: {m: , word: jam}\n    messages:\n      " + name +
           ": {text: $(m) $(word), when: {topic: $(m)/jam}}\n" + Rig::one("inview-p44", uses);
  };
  const std::string twice =
      "map: [{name: machine, with: {m: p1}}, {name: machine, with: {m: p2, word: stop}}]";
  Rig rig(plant("$(m)", twice + "\nwith: {word: JAM}"));
  rig.publish("p1/jam", "1");
  rig.publish("p2/jam", "1");
  CHECK(rig.shows({"p1 JAM", "p2 stop"}));
  CHECK(mentions(errors_in(plant("jam", twice)).at(0), "would replace 'jam'"));
  CHECK(mentions(errors_in(plant("jam", "map: [{name: machine, with: {m: a, n: b}}]")).at(0),
                 "no parameter 'n'"));
}

}  // namespace signgate::test::board_errors
