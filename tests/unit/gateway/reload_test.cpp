#include "unit/checks.hpp"

namespace signgate::test::reloads {

std::string sign_with(const std::string& when, const std::string& more = "") {
  return Rig::one("titan",
                  "variables: {oil: {topic: oil}}\nmessages: {run: {text: 'V {oil}'}, "
                  "alarm: {text: ALARM, priority: high, when: " +
                      when + "}}\n" + more);
}

TEST_CASE("a wildcard's alarm stays until every topic is clear, across reloads and restarts") {
  const std::string yaml = sign_with("{topic: z/+/jam}");
  Rig rig(yaml);
  rig.publish("z/1/jam", "1");
  rig.publish("z/2/jam", "1");
  REQUIRE(rig.shows({"ALARM"}));
  const auto alarm_ends = [&] {
    return rig.run_until([&] { return rig.pages() != Words{"ALARM"}; }, 3s);
  };
  rig.publish("z/2/jam", "0");
  CHECK(!alarm_ends());
  for (const bool cleanly : {true, false}) {
    rig.restart(cleanly);
    rig.publish("z/3/jam", "0");
    CHECK(!alarm_ends());
  }
  for (const char* filter : {"z/#", "z/1/jam", "+/1/+"}) {
    rig.reload(sign_with("{topic: '"s + filter + "'}"));
    CHECK(!alarm_ends());
  }
  rig.publish("z/1/jam", "0");
  CHECK(rig.shows({"V --"}));
}

TEST_CASE("a reload replays no retained message over a live one, whatever it changes") {
  for (const char* version : {"mqtt: {version: 5}", "mqtt: {version: 3.1.1}"}) {
    for (const char* change :
         {"description: new", "bindings: [{topic: jam, equals: 9, command: beep}]",
          "bindings: [{topic: '+', equals: 9, command: beep}]", "placeholder: '?'"}) {
      INFO(std::string(version), " ", std::string(change));
      Rig rig(sign_with("{topic: jam}") + version);
      rig.publish("jam", "0", true);
      rig.publish("oil", "1", true);
      rig.publish("sg/sign/set/oil", "2", true);
      rig.publish("jam", "1");
      rig.publish("sg/sign/set/oil", "3");
      REQUIRE(rig.shows({"ALARM"}));
      rig.reload(sign_with("{topic: jam}", change) +
                 "  new: {bus: line, model: titan, address: 2, variables: {n: {}}}\n" + version);
      CHECK(!rig.run_until([&] { return rig.pages() != Words{"ALARM"}; }, 3s));
      CHECK(rig.state()["variables"]["oil"]["value"] == 3);
    }
  }
}

TEST_CASE("a reload tests the value that is known against the new condition") {
  for (const std::string subject : {"variable: oil", "topic: oil"}) {
    Rig rig(sign_with("{" + subject + ", above: 240}"));
    rig.publish("oil", "250");
    CHECK(rig.shows({"ALARM"}));
    rig.reload(sign_with("{" + subject + ", above: 300}"));
    CHECK(rig.shows({"V 250"}));
    rig.reload(sign_with("{" + subject + ", equals: 250}"));
    CHECK(rig.shows({"ALARM"}));
    rig.reload(sign_with("{topic: other}"));
    CHECK(rig.shows({"V 250"}));
  }
}

TEST_CASE("an alarm whose source has gone bad or garbled stays through a reload and a restart") {
  for (const std::string subject : {"variable: oil", "topic: oil"}) {
    for (const char* payload : {"null", "garbage"}) {
      Rig rig(sign_with("{" + subject + ", above: 240}"));
      rig.publish("oil", "250");
      rig.publish("oil", payload);
      rig.reload(sign_with("{" + subject + ", above: 245}"));
      CHECK(rig.state()["active"] == json("['run', 'alarm']"));
      rig.restart(true);
      CHECK(rig.state()["active"] == json("['run', 'alarm']"));
      CHECK(rig.state()["variables"]["oil"]["text"] == (payload == "null"s ? "--" : "250"));
    }
  }
}

TEST_CASE("a value never follows a variable to another source") {
  const auto reading = [](const std::string& source) {
    return Rig::one("titan", "variables: {v: {" + source + "}}");
  };
  for (const char* other : {"topic: b, path: x", "topic: a, path: y", "topic: a", ""}) {
    Rig rig(reading("topic: a, path: x"));
    rig.set("v", "1");
    rig.publish("a", R"({"x": 2})");
    rig.reload(reading(other));
    CHECK(rig.state()["variables"]["v"]["quality"] == "missing");
    for (const auto& entry : rig.storage.documents) CHECK(!entry.first.starts_with("signal/"));
  }
}

TEST_CASE("a steady value stays good while it is published, retained or not") {
  for (const char* version : {"mqtt: {version: 5}", "mqtt: {version: 3.1.1}"}) {
    Rig rig(Rig::one("titan",
                     "variables: {v: {topic: v, stale_after: 5s}}\n"
                     "bindings: [{topic: v, equals: 9, command: beep}]") +
            version);
    for (int second = 0; second < 20; ++second) {
      rig.publish("v", "7", true);
      CHECK(rig.state()["variables"]["v"]["quality"] == "good");
    }
    rig.run_for(5s);
    CHECK(rig.state()["variables"]["v"]["quality"] == "stale");
  }
}

TEST_CASE("a reload keeps values and alarms, and a changed message changes in place") {
  const auto file = [](const char* word) {
    return Rig::one("inview-p44",
                    fmt::format("variables: {{v: {{topic: v}}}}\nmessages: {{run: {{text: '{} "
                                "{{v}}'}}, drill: {{text: DRILL, when: manual}}}}",
                                word));
  };
  Rig rig(file("Old"));
  rig.publish("v", "5");
  rig.command("raise", R"({"message": "drill"})");
  rig.run_for(5s);
  rig.publish("sg/sign/cmd/read_queue", "");
  rig.reload(file("New"));
  CHECK(rig.shows({"New 5", "DRILL"}));
  CHECK(outcome(rig.results.back()) == "failed stopped");
  rig.reload(Rig::one("inview-p44", "messages: {other: {slot: 3}}", "retries: 1"));
  CHECK(rig.shows({"Message #0003"}));
  CHECK(rig.objections == Words{});
}

}  // namespace signgate::test::reloads
