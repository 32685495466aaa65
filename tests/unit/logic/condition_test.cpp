#include "base/scalar.hpp"
#include "unit/checks.hpp"

namespace signgate::test::conditions {

std::string plant_with(const std::string& when) {
  return Rig::one(
      "titan",
      "variables: {oil: {topic: oil, scale: 0.1}}\nmessages: {alarm: {text: ALARM, when: " + when +
          "}}");
}

/// A step is `topic=payload`, a time to wait, "reload", "stop" or "kill"; or ON or OFF, which the
/// message must then be.
void play(const std::string& when, const std::string& steps) {
  INFO(when, ": ", steps);
  Rig rig(plant_with(when));
  rig.run_for(1s);
  std::string so_far;
  for (const std::string& step : split(steps, ' ')) {
    so_far += step + " ";
    INFO(so_far);
    if (const Words parts = split(step, '='); parts.size() == 2) {
      rig.publish(parts[0], parts[1]);
    } else if (step == "reload") {
      rig.reload(plant_with(when) + "    description: another\n");
    } else if (step == "stop" || step == "kill") {
      rig.restart(step == "stop");
    } else if (step == "ON" || step == "OFF") {
      CHECK(rig.plant().find("sign")->playlist().is_active(0) == (step == "ON"));
    } else {
      rig.run_for(read_duration(step).value());
    }
  }
}

TEST_CASE("bounds, lists and deadbands") {
  play("{topic: t, at_least: 240}", "t=239.9 OFF t=240 ON t=239.9 OFF");
  play("{topic: t, at_most: 5}", "OFF t=5 ON t=5.1 OFF t=-1 ON");
  play("{topic: t, at_least: 5, at_most: 5}", "t=5 ON t=6 OFF t=4 OFF");
  play("{topic: t, equals: [2, 3, Jam]}", "t=1 OFF t=2 ON t=3.0 ON t=4 OFF t=JAM ON t=run OFF");
  play("{topic: t, at_least: 240, deadband: 5}",
       "t=237 OFF t=240 ON t=235 ON t=234.9 OFF t=239 OFF");
  play("{topic: t, below: 10, deadband: 2}", "t=11 OFF t=9 ON t=11.9 ON t=12 OFF");
  play("{variable: oil, at_least: 24.1, deadband: 0.2}", "oil=241 ON oil=239 ON oil=238 OFF");
  play("{topic: z/+, above: 10, deadband: 5}", "z/1=11 ON z/2=8 z/1=0 OFF");
}

TEST_CASE("delays") {
  play("{topic: t, on_delay: 10s}", "t=1 9s OFF t=1 2s ON t=0 OFF");
  play("{topic: t, on_delay: 10s}", "t=1 9s t=0 t=1 9s OFF 2s ON");
  play("{topic: t, bit: 3, off_delay: 5s}", "t=8 t=0 ON 4s ON t=8 t=0 4s ON 2s OFF");
  play("{topic: t, on_delay: 2s, off_delay: 5s}", "t=1 1s t=0 OFF 3s OFF t=1 3s t=0 t=1 ON 9s ON");
  play("{topic: z/+, on_delay: 10s}", "z/1=1 6s z/2=1 z/1=0 6s OFF 5s ON");
  play("{variable: oil, missing: true, on_delay: 3s}", "OFF 3s ON oil=1 OFF");
}

TEST_CASE("a reload or a restart neither ends nor invents what a deadband or a delay holds") {
  for (const std::string event : {"reload", "stop", "kill"}) {
    play("{topic: t, at_least: 240, deadband: 5}",
         "t=241 t=237 1s " + event + " ON 2s ON t=234 OFF");
    play("{topic: t, at_least: 240, deadband: 5}", "t=241 t=230 t=237 1s " + event + " OFF 2s OFF");
    play("{variable: oil, above: 1, on_delay: 10s}", "oil=20 11s " + event + " ON 2s ON");
    play("{topic: t, off_delay: 10s}", "t=1 t=0 5s " + event + " ON 4s ON 2s OFF");
    play("{not: {topic: t}, on_delay: 10s}", "t=0 11s " + event + " ON 2s ON");
  }
  play("{topic: t, on_delay: 10s}", "t=1 6s reload 5s ON");
  play("{topic: t, on_delay: 10s}", "t=1 6s stop 9s OFF 2s ON");

  Rig rig(plant_with("{topic: t, above: 5, on_delay: 10s}"));
  rig.publish("t", "9", true);
  REQUIRE(rig.shows({"ALARM"}, "sign", 15s));
  rig.reload(plant_with("{topic: t, above: 6, on_delay: 20s}"));
  CHECK(rig.watch(5s) == Words{"ALARM"});
  rig.reload(plant_with("{topic: t}"));
  rig.run_for(1s);
  CHECK(rig.storage.documents.lower_bound("latch/") == rig.storage.documents.lower_bound("latch0"));
}

TEST_CASE("all, any and not, where a part that has no value decides nothing") {
  play("{all: [{topic: a}, {not: {topic: b}}]}", "a=1 OFF b=0 ON b=1 OFF");
  play("{any: [{topic: a}, {variable: oil, above: 2}]}", "oil=30 ON a=0 oil=0 OFF a=1 ON");
  play("{not: {any: [{topic: a}, {topic: b}]}}", "OFF a=0 OFF b=0 ON");
  play("{not: {all: [{topic: a}, {topic: b}]}}", "a=0 ON a=1 OFF b=1 OFF");
  play("{all: [{topic: a, on_delay: 2s}, {topic: b}], off_delay: 3s}",
       "a=1 b=1 OFF 3s ON b=0 2s ON 2s OFF");
  // Neither order of the two paths may make it true in passing.
  play(
      "{all: [{topic: t, path: a}, {not: {topic: t, path: b}}], off_delay: 5s}",
      R"(t={"a":0,"b":0} t={"a":1,"b":1} OFF t={"a":0,"b":0} OFF t={"a":1,"b":0} t={"a":0,"b":0} ON)");
}

TEST_CASE("a combination is unverified only while the doubt could change it") {
  Rig rig(plant_with("{any: [{topic: a}, {topic: b}]}"));
  rig.run_for(1s);
  rig.publish("a", "0");
  CHECK(rig.state()["unverified"] == Json{"alarm"});
  rig.publish("a", "1");
  CHECK(rig.state()["unverified"].empty());
  rig.publish("b", "maybe");
  CHECK(mentions(rig.state()["last_error"]["message"], "b: "));
}

TEST_CASE("conditions that cannot be meant are refused") {
  std::string deep = "{topic: t}";
  for (int level = 0; level < 9; ++level) deep = fmt::format("{{not: {}}}", deep);
  const std::map<std::string, std::string> table{
      {"{topic: t, deadband: 2}", "deadband is a number"},
      {"{topic: t, above: 1, deadband: -2}", "deadband is a number"},
      {"{topic: t, above: 1, at_least: 2}", "one of above and at_least"},
      {"{topic: t, at_least: 5, below: 5}", "no value is both"},
      {"{topic: t, equals: []}", "equals has no value"},
      {"{topic: t, bit: 1, equals: [0, Jam]}", "a bit is 1 or 0"},
      {"{topic: t, on_delay: 5}", "on_delay"},
      {"{all: []}", "a list of conditions"},
      {"{all: [manual]}", "must be a mapping"},
      {"{not: [{topic: a}, {topic: b}]}", "one condition"},
      {"{any: [{topic: a}], topic: b}", "cannot stand beside"},
      {"{any: [{from: plc.x}]}", "no polled point"},
      {deep, "nested 8 deep"}};
  for (const auto& entry : table) {
    const std::string errors = join(errors_in(plant_with(entry.first)));
    CHECK_MESSAGE(mentions(errors, entry.second), entry.first, " gives ", errors);
  }
}

}  // namespace signgate::test::conditions
