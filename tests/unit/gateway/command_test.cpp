#include <set>

#include "unit/checks.hpp"

namespace signgate::test {

TEST_CASE("results have the published shape") {
  Rig rig(Rig::one("inview-p44"));
  CHECK(rig.command("trigger", R"({"id": "42", "slot": 4})") ==
        json("{'id': '42', 'command': 'trigger', 'status': 'confirmed'}"));
  CHECK(rig.command("trigger", R"({"id": 44, "slot": 5000})") ==
        json("{'id': 44, 'command': 'trigger', 'status': 'rejected', 'error': {'code': "
             "'bad_argument', 'message': 'slot 5000 is outside 0-4000'}}"));
}

TEST_CASE("a wrong command gets one rejection and reaches no wire") {
  Rig rig(Rig::one("inview-p44", "protocol: control\nmessages: {run: {text: Run}}"));
  rig.run_for(5s);
  rig.frames.clear();
  const std::tuple<const char*, std::string, const char*> cases[] = {
      {"triger", "{}", "unknown_command"},
      {"trigger/x", "{}", "unknown_command"},
      {"trigger", "{}", "bad_argument"},
      {"trigger", "45", "bad_payload"},
      {"trigger", "{\"slot\": ", "bad_payload"},
      {"trigger", R"({"slot": 1.5})", "bad_argument"},
      {"trigger", R"({"slot": 1, "x": 1})", "bad_argument"},
      {"trigger", R"({"slot": [1]})", "bad_argument"},
      {"trigger", R"({"slot": 1, "id": {}})", "bad_argument"},
      {"read_queue", "", "unsupported"},
      {"show", R"({"markup": "<blink>x"})", "bad_argument"},
      {"show", R"({"markup": "{x}"})", "bad_argument"},
      {"show", R"({"text": "cut)", "bad_payload"},
      {"show", std::string(200, 'x'), "too_long"},
      {"show", std::string(300'000, 'x'), "too_long"},
      {"show", std::string(100, '['), "too_long"},
      {"raise", R"({"message": "run"})", "bad_argument"},
      {"raw", R"({"hex": "00"})", "not_allowed"}};
  for (const auto& [name, payload, code] : cases)
    CHECK(outcome(rig.command(name, payload)) == "rejected "s + code);
  CHECK(outcome(rig.command("hide", "{}", "nobody")) == "rejected bad_topic");
  rig.run_for(5s);
  CHECK(rig.results.size() == std::size(cases) + 1);
  CHECK(rig.frames.size() == rig.frames_with(":00\r\n"));
}

TEST_CASE("show takes plain text as plain text, and ends with its lifetime") {
  Rig rig(Rig::one("inview-p44", "variables: {n: {}}\nmessages: {run: {text: Run}}"));
  CHECK(outcome(rig.command("show", "<red>{n} 100%")) == "confirmed");
  CHECK(rig.pages() == Words{"<red>{n} 100%"});
  rig.set("n", "5");
  CHECK(outcome(rig.command("show", R"({"markup": "<green>N {n}", "ttl": 3})")) == "confirmed");
  CHECK(rig.pages() == Words{"N 5"});
  CHECK(rig.shows({"Run"}, "sign", 3s));
  rig.command("show", R"({"text": "Too", "priority": "LOW"})");
  CHECK(rig.shows({"Run", "Too"}));
  CHECK(outcome(rig.command("hide", "")) == "confirmed");
  CHECK(rig.pages() == Words{"Run"});
}

TEST_CASE("a retained message sets a value but never runs a command") {
  Rig rig(Rig::one("inview-p44",
                   "variables: {n: {}}\nmessages: {run: {text: '{n}'}}\nbindings: [{topic: m, "
                   "command: trigger, args: {slot: $value}}]") +
          "mqtt: {version: 3.1.1}");
  rig.stop(true);
  rig.broker.forget_session();
  rig.publish("sg/sign/set/n", "5", true);
  rig.publish("sg/sign/cmd/show", "old", true);
  rig.publish("m", "7", true);
  rig.start();
  rig.run_for(100ms);
  rig.publish("sg/sign/cmd/show", "", true);
  rig.run_for(5s);
  CHECK(rig.pages() == Words{"5"});
  REQUIRE(rig.results.size() == 2);
  for (const Json& result : rig.results) CHECK(outcome(result) == "rejected retained");
}

TEST_CASE("a binding runs its command, and its payload is never markup") {
  Rig rig(Rig::one("inview-p44", R"(bindings:
  - {topic: m, path: slot, command: trigger, args: {slot: $value}}
  - {topic: note, command: show, args: {markup: "<green>Note: $value"}}
  - {topic: reset, equals: true, command: hide})"));
  rig.publish("m", R"({"slot": "012"})");
  CHECK(rig.shows({"Message #0012"}));
  rig.publish("note", "<flash>{x}\\n");
  CHECK(rig.shows({"Note: <flash>{x}\\n"}));
  rig.publish("reset", "0");
  CHECK(!rig.shows({"Message #0012"}, "sign", 2s));
  rig.publish("reset", "1");
  CHECK(rig.shows({"Message #0012"}));
}

TEST_CASE("a binding with a list under equals runs for each of those values") {
  Rig rig(Rig::one("titan",
                   "bindings: [{topic: m, equals: [1, 2], command: show, args: {text: $value}}]"));
  for (const char* value : {"1", "3", "2.0"}) {
    rig.publish("m", value);
    rig.run_for(2s);
  }
  CHECK(rig.results.size() == 2);
  CHECK(rig.pages() == Words{"2.0"});
}

TEST_CASE("a group's members each give a result") {
  Rig rig(Rig::one("inview-p44") +
          "  other: {bus: line, model: alpha-420, address: 2}\ngroups: {floor: [sign, other]}");
  rig.publish("sg/floor/cmd/show", R"({"id": 1, "text": "Drill"})");
  rig.run_for(10s);
  CHECK(rig.pages("sign") == Words{"Drill"});
  CHECK(rig.pages("other") == Words{"Drill"});
  REQUIRE(rig.results.size() == 2);
  CHECK(rig.results[0]["device"] != rig.results[1]["device"]);
}

TEST_CASE("for an offline sign a lasting command is deferred, and a one-shot fails") {
  Rig rig(Rig::one("inview-p44"));
  rig.power("sign", false);
  CHECK(outcome(rig.command("show", "Later")) == "deferred");
  CHECK(outcome(rig.command("read_queue")) == "failed offline");
  CHECK(rig.availability() == "offline");
  CHECK(rig.state()["text"].is_null());
  rig.power("sign", true);
  CHECK(rig.shows({"Later"}));
  CHECK(rig.availability() == "online");
}

TEST_CASE("a burst of one-shots gets one result each, in order, and the excess is rejected") {
  Rig rig(Rig::one("inview-p44"));
  rig.run_for(5s);
  for (int i = 1; i <= 100; ++i) rig.broker.publish_to_all({"sg/sign/cmd/info", dump({{"id", i}})});
  rig.run_for(1min);
  REQUIRE(rig.results.size() == 100);
  for (int i = 0; i < 100; ++i) {
    CHECK(rig.results[i]["id"] == (i + 64) % 100 + 1);
    CHECK(outcome(rig.results[i]) == (i < 36 ? "rejected queue_full" : "confirmed"));
  }
}

TEST_CASE("of a burst of lasting commands the last goes on the wire, and the rest say so") {
  Rig rig(Rig::one("inview-p44"));
  rig.run_for(5s);
  rig.frames.clear();
  for (int i = 1; i <= 100; ++i)
    rig.broker.publish_to_all({"sg/sign/cmd/trigger", dump({{"id", i}, {"slot", i}})});
  rig.run_for(1min);
  REQUIRE(rig.results.size() == 100);
  for (int i = 0; i < 99; ++i) {
    CHECK(rig.results[i]["id"] == i + 1);
    CHECK(outcome(rig.results[i]) == "deferred");
    CHECK(rig.results[i]["data"]["replaced"] == true);
  }
  CHECK(outcome(rig.results[99]) == "confirmed");
  CHECK(rig.inspect()["queue"] == json("[100]"));
  CHECK(rig.frames_with(":01060066") == 1);
}

TEST_CASE("commands that do not undo each other are all confirmed, and a read comes after them") {
  Rig rig(Rig::one("inview-p44"));
  rig.run_for(5s);
  for (const int slot : {4, 5, 6}) rig.publish("sg/sign/cmd/add", dump({{"slot", slot}}));
  rig.publish("sg/sign/cmd/read_queue", "");
  rig.run_for(5s);
  REQUIRE(rig.results.size() == 4);
  for (const Json& result : rig.results) CHECK(outcome(result) == "confirmed");
  CHECK(rig.results[3]["data"]["slots"] == json("[4, 5, 6]"));
}

TEST_CASE("a lasting command stays behind the store that it calls up, and an alarm does not") {
  Rig rig(Rig::one("titan", "messages: {drill: {text: DRILL, priority: high, when: manual}}"));
  rig.command("store", R"({"slot": 3, "text": "Old"})");
  rig.publish("sg/sign/cmd/store", R"({"slot": 3, "text": "New"})");
  rig.publish("sg/sign/cmd/show_stored", R"({"slot": 3})");
  CHECK(!rig.run_until([&] { return rig.pages() == Words{"Old"}; }, 5s));
  CHECK(rig.pages() == Words{"New"});
  rig.publish("sg/sign/cmd/store", R"({"slot": 4, "text": "Other"})");
  rig.publish("sg/sign/cmd/raise", R"({"message": "drill"})");
  const std::size_t before = rig.results.size();
  CHECK(rig.shows({"DRILL"}));
  CHECK(rig.results.size() == before);
}

TEST_CASE(
    "under a stream of show, on every family, the newest text is next and alarms come and go") {
  for (const char* model : {"inview-p44", "alpha-4000", "titan", "ald118", "betabrite"}) {
    INFO(std::string(model));
    Rig rig(Rig::one(
        model,
        "rotate_every: 1s\nmessages: {jam: {text: JAM, priority: high, when: {topic: jam}}}"));
    rig.run_for(15s);
    int jam_ended = 0;
    std::set<std::string> seen;
    for (int tenth = 0; tenth < 200; ++tenth) {
      rig.publish("sg/sign/cmd/show", std::to_string(tenth));
      if (tenth == 50 || tenth == 100) rig.publish("jam", tenth == 50 ? "1" : "0");
      rig.run_for(100ms);
      for (const std::string& page : rig.pages()) {
        seen.insert(page);
        if (page == "JAM") jam_ended = tenth;
        if (const auto number = read_digits(page)) CHECK(tenth - *number < 30);
      }
    }
    CHECK(seen.contains("JAM"));
    CHECK(jam_ended < 115);
    CHECK(rig.shows({"199"}, "sign", 2s));
    rig.run_for(5s);
    CHECK(rig.results.size() == 200);
    CHECK(outcome(rig.results.back()) == "confirmed");
  }
}

TEST_CASE("switching an alarm to what it is costs no frame and no write") {
  for (const char* model : {"inview-p44", "titan", "ald118", "betabrite"}) {
    INFO(std::string(model));
    const auto cost = [&](bool repeating) {
      Rig rig(
          Rig::one(model, "messages: {a: {text: A, when: manual}, b: {text: B, when: manual}}"));
      rig.publish("sg/sign/set/alarm/a", "1");
      rig.run_for(20s);
      for (int i = 0; i < 100; ++i) {
        if (repeating) {
          rig.publish("sg/sign/set/alarm/a", "1");
          rig.publish("sg/sign/set/alarm/b", "0");
        }
        rig.run_for(100ms);
      }
      rig.run_for(1s);
      CHECK(rig.results.size() == (repeating ? 201 : 1));
      CHECK(outcome(rig.results.back()) == "confirmed");
      return std::pair(rig.frames.size(), rig.storage.writes);
    };
    CHECK(cost(true) == cost(false));
  }
}

TEST_CASE("a response topic that the gateway listens to is refused") {
  Rig rig(Rig::one("titan", "variables: {n: {topic: 'plant/+'}}"));
  for (const char* topic : {"plant/n", "sg/sign/cmd/show", "sg/all/set/n", "sg/watch", "sg/sync"}) {
    rig.broker.publish_to_all({.topic = "sg/sign/cmd/beep", .response_topic = topic});
    rig.run_for(1s);
    CHECK(outcome(rig.results.back()) == "rejected bad_topic");
    CHECK(std::none_of(rig.published.begin(), rig.published.end(), [&](const mqtt::Message& it) {
      return it.topic == topic && it.payload.starts_with('{');
    }));
  }
  CHECK(rig.results.size() == 5);
}

TEST_CASE("a dead bus does not delay another") {
  Rig rig(R"(buses: {a: {port: /dev/a}, b: {port: /dev/b, response_timeout: 2s}}
devices:
  sign: {bus: a, model: inview-p44, variables: {n: {}}, messages: {m: {text: "{n}"}}}
  dead: {bus: b, model: inview-p44})");
  rig.power("dead", false);
  rig.set("n", "0");
  rig.run_for(3s);
  for (int i = 1; i < 50; ++i) {
    rig.set("n", std::to_string(i));
    CHECK(rig.shows({std::to_string(i)}, "sign", 110ms));
  }
}

}  // namespace signgate::test
