#include "unit/checks.hpp"

namespace signgate::test::outputs {

constexpr const char* table = R"(alarms:
  calls:
    topic: call/{station}
    ack: {topic: "ack/{station}"}
    rows:
      - {bit: 0, text: Material, priority: low, zone: stores}
      - {bit: 1, text: Repair, priority: high, zone: shop}
)";
constexpr const char* lights =
    "light: {topic: 'light/{station}', when: {alarms: calls}, active: RED, inactive: GREEN}";

std::string file(const std::string& outputs, const std::string& top = "") {
  return table + top + "outputs: {" + outputs + "}\n" +
         Rig::one("mitsubishi-alpha2",
                  "points: {horn: {address: CB1, writable: true}, door: {address: I1}}");
}

struct Plant : Rig {
  explicit Plant(const std::string& outputs, const std::string& top = "")
      : Rig(file(outputs, top)) {
    run_for(1s);
  }

  void send(const std::string& topic, const std::string& payload) {
    publish(topic, payload, true);
    run_for(1ms);
  }
  /// All that was ever published there, in order.
  Words story(const std::string& topic) const {
    Words payloads;
    for (const mqtt::Message& message : published) {
      if (message.topic == topic) payloads.push_back(message.payload);
    }
    return payloads;
  }
  bool horn_becomes(bool sounding) {
    return run_until(
        [&] { return retained["sg/sign/point/horn"] == (sounding ? "true" : "false"); }, 20s);
  }
};

TEST_CASE("outputs: each station that has spoken has a light of its own") {
  Plant plant(lights);
  plant.send("call/1", "0");
  plant.send("call/2", "1");
  plant.send("call/2", "3");
  plant.send("call/2", "0");
  CHECK(plant.story("light/1") == Words{"GREEN"});
  CHECK(plant.story("light/2") == Words{"RED", "GREEN"});
  CHECK(plant.retained["light/2"] == "GREEN");
  CHECK(plant.story("light/3").empty());
}

TEST_CASE("outputs: zone, priority and acknowledged choose the alarms, and a shelf hides one") {
  Plant plant(
      "all: {topic: all, variable: open}, shop: {topic: shop, when: {alarms: calls, zone: shop}}, "
      "low: {topic: low, when: {alarms: calls, priority: low}}, "
      "new: {topic: new, when: {alarms: calls, acknowledged: false}}",
      "variables: {open: {count: {alarms: calls}}}\n");
  const auto all = [&] {
    plant.run_for(10ms);
    return fmt::format("{} {} {} {}", plant.retained["all"], plant.retained["shop"],
                       plant.retained["low"], plant.retained["new"]);
  };
  CHECK(all() == "   ");
  plant.send("call/1", "1");
  CHECK(all() == "1 false true true");
  plant.publish("ack/1", "1");
  CHECK(all() == "1 false true false");
  plant.send("call/2", "2");
  CHECK(all() == "2 true true true");
  plant.command("shelve", R"({"alarm": "calls/2/1", "ttl": 60})", "plant");
  CHECK(all() == "1 false true false");
}

TEST_CASE("outputs: no start, reload or gap makes one flicker, and a gap repeats it") {
  for (const std::string way : {"stop", "kill", "empty disk", "reload", "cut"}) {
    INFO(way);
    Plant plant(lights + ", hot: {topic: fan, when: {topic: oven, above: 80}}"s);
    plant.broker.latency = 20ms;
    plant.send("call/1", "1");
    plant.send("oven", "90");
    plant.run_for(2s);
    if (way == "reload") {
      plant.reload(file(lights + ", hot: {topic: fan, when: {any: [{topic: x}, {topic: oven, "
                                 "above: 70}]}}"s));
    } else if (way == "cut") {
      plant.broker.set_reachable(false);
      plant.run_for(5s);
      plant.broker.set_reachable(true);
    } else {
      plant.stop(way == "stop");
      if (way == "empty disk") plant.storage.documents.clear();
      plant.start();
    }
    plant.run_for(10s);
    const std::size_t times = way == "reload" ? 1 : 2;
    CHECK(plant.story("light/1") == Words(times, "RED"));
    CHECK(plant.story("fan") == Words(times, "true"));
  }
}

TEST_CASE("outputs: what changed in a gap is published once, as it is now") {
  Plant plant(lights);
  plant.send("call/1", "1");
  plant.stop(true);
  for (const char* word : {"0", "1", "0"}) plant.send("call/1", word);
  plant.start();
  plant.run_for(2s);
  CHECK(plant.story("light/1") == Words{"RED", "GREEN"});
}

TEST_CASE("outputs: while its input is unknown it stays, or says so if it is told how") {
  Plant plant(
      "stays: {topic: a, variable: heat}, says: {topic: b, variable: heat, unknown: '?'}, "
      "unheard: {topic: c, when: {topic: never}}",
      "variables: {heat: {topic: oven, decimals: 1, stale_after: 5s}}\n");
  plant.send("oven", "90");
  plant.run_for(10s);
  CHECK(plant.story("a") == Words{"90.0"});
  CHECK(plant.story("b") == Words{"?", "90.0", "?"});
  CHECK(plant.story("c").empty());
}

TEST_CASE("outputs: one that the file no longer has is taken off the broker") {
  for (const bool is_running : {true, false}) {
    Plant plant(lights);
    plant.send("call/1", "1");
    plant.run_for(2s);
    if (!is_running) plant.stop(true);
    plant.reload(file(""));
    if (!is_running) plant.start();
    plant.run_for(2s);
    CHECK(plant.story("light/1") == Words{"RED", ""});
  }
}

TEST_CASE("outputs: a point follows, and is written again when it was lost or changed") {
  Plant plant("horn: {to: sign.horn, when: {alarms: calls, acknowledged: false}}");
  plant.send("call/1", "1");
  CHECK(plant.horn_becomes(true));
  CHECK(plant.drop("sign").simulator->set("CB1", "0"));
  CHECK(plant.horn_becomes(false));
  CHECK(plant.horn_becomes(true));

  plant.power("sign", false);
  plant.publish("ack/1", "1");
  plant.run_for(1min);
  plant.power("sign", true);
  CHECK(plant.drop("sign").simulator->set("CB1", "1"));
  CHECK(plant.horn_becomes(false));
  const Json writes = plant.inspect()["writes"];
  plant.restart(true);
  plant.run_for(10s);
  CHECK(plant.inspect()["writes"] == writes);
}

TEST_CASE("outputs: stations are bounded, and a station's name stays one level of a topic") {
  Plant plant("light: {topic: '{station}/light/x', when: {alarms: calls}}");
  plant.send("call/$SYS", "1");
  plant.send("call/{station}", "1");
  CHECK(plant.story("$SYS/light/x").empty());
  CHECK(plant.logged("cannot be published to"));
  CHECK(plant.story("{station}/light/x") == Words{"true"});
  plant.run_for(1min);
  for (int station = 0; station < 1100; ++station)
    plant.publish(fmt::format("call/{}", station), "0");
  plant.run_for(1s);
  const auto is_light = [](const auto& entry) { return entry.first.ends_with("/light/x"); };
  CHECK(std::ranges::count_if(plant.retained, is_light) <= 1000);
  CHECK(plant.logged("further stations get none"));
}

TEST_CASE("outputs: check refuses one that feeds its own input, by any way") {
  for (const char* outputs :
       {"a: {topic: x, when: {topic: x}}", "a: {topic: x/1, when: {not: {topic: x/+}}}",
        "a: {topic: call/9, when: {alarms: calls}}", "a: {topic: ack/9, variable: open}",
        "a: {topic: 'call/{station}', when: {alarms: calls}}", "a: {topic: oven, variable: twice}",
        "a: {topic: x, when: {topic: y}}, b: {topic: y, when: {topic: x}}",
        "a: {to: sign.horn, when: {variable: horn}}"}) {
    const Words errors =
        errors_in(file(outputs,
                       "variables: {open: {count: {alarms: calls}}, heat: {topic: oven}, twice: "
                       "{expr: 2 * heat}, horn: {from: sign.horn}}\n"));
    CHECK_MESSAGE(mentions(join(errors), "feeds its own input"), std::string(outputs));
  }
  CHECK(errors_in(file("a: {topic: x, when: {topic: y}}, b: {topic: z, when: {topic: x}}")) ==
        Words{});
}

TEST_CASE("outputs: each other mistake is named") {
  const std::pair<const char*, const char*> mistakes[] = {
      {"a: {when: {topic: y}}", "either a 'topic'"},
      {"a: {topic: x}", "either a condition"},
      {"a: {topic: x/+, when: {topic: y}}", "cannot be published to"},
      {"a: {to: sign.door, when: {topic: y}}", "writable: true"},
      {"a: {to: sign.hron, when: {topic: y}}", "sign.horn"},
      {"a: {to: sign.horn, when: {topic: y}, active: LOUD}", "takes a number"},
      {"a: {topic: 'x/{cell}', when: {alarms: calls}}", "no level named"},
      {"a: {topic: 'x/{cell}', when: {topic: y}}", "needs 'when: {alarms"},
      {"a: {topic: x, when: {alarms: cals}}", "calls"},
      {"a: {topic: x, when: {topic: y}}, b: {topic: x, when: {topic: z}}", "writes there already"}};
  for (const auto& mistake : mistakes)
    CHECK_MESSAGE(mentions(join(errors_in(file(mistake.first))), mistake.second),
                  std::string(mistake.first));
}

TEST_CASE("outputs: a station that has not been understood is not green") {
  Plant plant(
      "light: {topic: 'light/{station}', when: {alarms: calls}, unknown: '?'}, any: {topic: any, "
      "when: {alarms: calls}}");
  plant.send("call/1", "pressed");
  CHECK(plant.story("any").empty());
  plant.send("call/2", "0");
  CHECK(plant.story("light/1") == Words{"?"});
  plant.send("call/1", "0");
  CHECK(plant.story("light/1") == Words{"?", "false"});
  plant.send("call/" + std::string(60, 'x'), "1");
  plant.run_for(1min);
  CHECK(plant.logged("cannot be published to"));
}

TEST_CASE("outputs: lamps may share a level, and each leaves with its own entry") {
  const std::string red = "red: {topic: 'lamp/{station}-red', when: {alarms: calls}}";
  Plant plant(red + ", green: {topic: 'lamp/{station}-green', when: {not: {alarms: calls}}}");
  plant.send("call/1", "1");
  plant.reload(file(red));
  plant.run_for(1s);
  CHECK(plant.story("lamp/1-red") == Words{"true"});
  CHECK(plant.story("lamp/1-green") == Words{"false", ""});
}

std::string latching(const std::string& keys) {
  return "alarms: {calls: {rows: [{bit: 0, text: Help}], ack: {topic: 'ack/{station}'}, " + keys +
         "}}\noutputs: {" + lights + "}\n" + Rig::one("titan");
}

TEST_CASE("outputs: a latched call keeps its light through an edit of its table") {
  Plant plant(lights);
  plant.reload(latching("topic: 'call/{station}', latch: reset"));
  plant.run_for(1s);
  for (const char* topic : {"call/1", "call/2"}) {
    for (const char* word : {"1", "0"}) plant.publish(topic, word);
  }
  plant.publish("ack/2", "1");
  plant.run_for(1s);
  plant.reload(latching("topic: 'new/{station}', latch: ack"));
  plant.run_for(1s);
  plant.publish("new/3", "0");
  plant.run_for(1s);
  CHECK(plant.retained["light/2"] == "GREEN");
  plant.publish("ack/1", "1");
  plant.run_for(1s);
  CHECK(plant.story("light/1") == Words{"RED", "GREEN"});
}

TEST_CASE("outputs: what only another gateway has heard comes to the light, and nothing before") {
  Plant plant(lights);
  plant.reload(latching("topic: 'call/{station}', latch: reset"));
  plant.broker.latency = 20ms;
  plant.add_peer("annex");
  plant.run_for(2s);
  plant.stop(true);
  for (const char* word : {"1", "0"}) {
    plant.broker.publish_to_all({"call/kept", word, 0, true});
    plant.broker.publish_to_all({"call/lost", word, 0, false});
  }
  plant.run_for(5s);
  plant.start();
  plant.run_for(5s);
  CHECK(plant.story("light/kept") == Words{"RED"});
  CHECK(plant.story("light/lost") == Words{"RED"});
}

TEST_CASE("outputs: a plant takes a thousand, and the next is refused") {
  Words outputs;
  for (int count = 0; count <= 1000; ++count)
    outputs.push_back(fmt::format("o{0}: {{topic: o/{0}, when: {{topic: x}}}}", count));
  CHECK(mentions(join(errors_in(file(join(outputs)))), "at most 1000 outputs"));
}

}  // namespace signgate::test::outputs
