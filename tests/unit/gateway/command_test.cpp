#include "unit/checks.hpp"

namespace signgate::test {

TEST_CASE("results have the published shape") {
  Rig rig(Rig::one("inview-p44"));
  CHECK(rig.command("trigger", R"({"id": "42", "slot": 4})") ==
        json("{'id': '42', 'command': 'trigger', 'status': 'confirmed'}"));
  CHECK(rig.command("trigger", R"({"id": 44, "slot": 5000})") ==
        json("{'id': 44, 'command': 'trigger', 'status': 'rejected', 'error': {'code': "
             "'bad_argument', 'message': 'slot 5000 is outside 1-4000'}}"));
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
                   "command: trigger, args: {slot: $value}}]"));
  rig.publish("sg/sign/set/n", "5", true);
  rig.publish("sg/sign/cmd/show", "old", true);
  rig.publish("m", "7", true);
  rig.publish("sg/sign/cmd/show", "");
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

TEST_CASE("a burst of commands gets one result each, in order, and the excess is rejected") {
  Rig rig(Rig::one("inview-p44"));
  rig.run_for(5s);
  for (int i = 1; i <= 100; ++i) rig.publish("sg/sign/cmd/trigger", dump({{"id", i}, {"slot", i}}));
  rig.run_for(1min);
  REQUIRE(rig.results.size() == 100);
  for (int i = 0; i < 100; ++i) {
    CHECK(rig.results[i]["id"] == (i + 64) % 100 + 1);
    CHECK(outcome(rig.results[i]) == (i < 36 ? "rejected queue_full" : "confirmed"));
  }
  CHECK(rig.inspect()["queue"] == json("[64]"));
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
