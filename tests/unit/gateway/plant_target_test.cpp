#include "unit/checks.hpp"

namespace signgate::test::plant_target {

constexpr const char* two_signs = R"(
variables:
  total: {topic: plc/total}
  goal: {}
  spare: {topic: plc/spare, decimals: 1}
buses: {a: {port: /dev/a}, b: {port: /dev/b}}
devices:
  sign:
    bus: a
    model: inview-p44
    placeholder: "?"
    messages:
      run: {text: "{total}/{goal}"}
      done: {text: DONE, priority: high, when: {variable: total, above: 99}}
  own:
    bus: b
    model: titan
    variables: {total: {}}
    messages: {run: {text: "{total}/{goal}"}}
)";

TEST_CASE("any sign may use the plant's variables, and its own name wins") {
  Rig rig(two_signs);
  CHECK(rig.shows({"?/?"}));
  rig.publish("plc/total", "5");
  rig.publish("sg/plant/set/goal", "100");
  CHECK(rig.shows({"5/100"}));
  CHECK(rig.shows({"--/100"}, "own"));
  rig.publish("sg/own/set/total", "7");
  rig.publish("sg/plant/set/total", "100");
  CHECK(rig.shows({"DONE"}));
  rig.restart(true);
  rig.run_for(2s);
  CHECK(rig.state("own")["text"] == "7/100");
  CHECK(rig.state("plant")["variables"]["goal"] ==
        json("{'value': 100, 'text': '100', 'quality': 'good'}"));
  CHECK(rig.broker.subscriptions().at("plc/total") == 1);
}

TEST_CASE("show follows a variable of the plant that no message of the sign names") {
  Rig rig(two_signs);
  for (const char* device : {"sign", "own"}) {
    rig.publish("plc/spare", "1");
    CHECK(outcome(rig.command("show", R"({"markup": "S {spare}"})", device)) == "confirmed");
    CHECK(rig.pages(device) == Words{"S 1.0"});
    rig.reload(two_signs);
    rig.publish("plc/spare", "2");
    CHECK(rig.shows({"S 2.0"}, device));
  }
  std::string without = two_signs;
  rig.reload(without.replace(without.find("spare:"), 5, "other"));
  CHECK(rig.shows({"--/--"}, "own"));
  CHECK(rig.logged("a posted text is dropped"));
}

TEST_CASE("a variable of the plant fills its register for a message that is in the sign already") {
  Rig rig("variables: {n: {register: 7}}\n" + Rig::one("inview-p44", "messages: {m: {slot: 12}}"));
  rig.publish("sg/plant/set/n", "42");
  rig.run_for(5s);
  CHECK(rig.command("read_variables", R"({"first": 7})")["data"]["values"] == json("[42]"));
}

TEST_CASE("the plant takes commands, and reports what is wrong with what it is sent") {
  Rig rig(two_signs);
  rig.run_for(3s);
  CHECK(rig.command("info", R"({"id": 1})", "plant")["data"]["devices"] ==
        json("{'sign': 'online', 'own': 'online'}"));
  CHECK(rig.published.back().topic == "sg/plant/result");
  CHECK(outcome(rig.command("show", "x", "plant")) == "rejected unknown_command");
  rig.publish("sg/plant/set/gaol", "1");
  CHECK(mentions(rig.state("plant")["last_error"]["message"], "did you mean 'goal'"));
  rig.publish("sg/plant/set/goal", "many");
  CHECK(mentions(rig.state("plant")["last_error"]["message"], "not a number"));
  rig.set("goal", "1");
  CHECK(mentions(rig.state()["last_error"]["message"], "set it on plant/set/goal"));
  rig.reload(Rig::one("titan"));
  rig.run_for(1s);
  CHECK(!rig.retained.contains("sg/plant/state"));
}

TEST_CASE("a device or a group may be named plant, unless there are top-level variables") {
  for (const char* entry : {"  plant: {bus: line, model: titan, address: 2, variables: {n: {}}}\n",
                            "groups: {plant: [sign]}\n"}) {
    const std::string yaml = Rig::one("titan", "variables: {n: {}}") + entry;
    const std::string device = mentions(entry, "groups") ? "sign" : "plant";
    Rig rig(yaml);
    rig.publish("sg/plant/set/n", "3");
    CHECK(outcome(rig.command("show", R"({"markup": "N {n}"})", "plant")) == "confirmed");
    CHECK(rig.pages(device) == Words{"N 3"});
    const Words errors = errors_in(yaml + "variables: {x: {}}");
    REQUIRE(errors.size() == 1);
    CHECK(mentions(errors[0], "stands for the whole plant"));
  }
}

TEST_CASE("a request names its sender, for the plant as for a device, by cmd/ or by set/") {
  struct Senders : gateway::Listener {
    void result(const std::string& target, const device::Request& request,
                const device::Verdict& /*verdict*/) override {
      heard.push_back(target + " " + request.command + " by " + request.sender);
    }
    Words heard;
  } senders;
  Rig rig(two_signs);
  rig.plant().add_listener(senders);
  rig.command("info", "{}", "plant");
  rig.command("info");
  rig.set("show/text", "Hello");
  rig.run_for(5s);
  CHECK(senders.heard == Words{"plant info by mqtt", "sign info by mqtt", "sign show by mqtt"});
}

}  // namespace signgate::test::plant_target
