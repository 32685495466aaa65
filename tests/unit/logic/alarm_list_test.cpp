#include "unit/checks.hpp"

namespace signgate::test::alarms {

const char* const bits =
    "rows: [{bit: 0, text: Guard, zone: press}, {bit: 3, text: Oil, priority: medium, zone: "
    "[press, care]}, {bit: 15, text: Air}]";

struct Plant : Rig {
  static std::string file(const std::string& keys) {
    return "alarms: {faults: {" + keys + "}}\n" +
           one("titan", "messages: {faults: {each: faults}}");
  }
  explicit Plant(const std::string& keys) : Rig(file(keys)) { run_for(1s); }

  Json report() {
    run_for(300ms);
    return Json::parse(retained.at("sg/plant/alarms"));
  }
  /// The ids without the table, each with a letter for each flag that it has.
  std::string listed() {
    Words ids;
    const Json alarms = report()["alarms"];
    for (const Json& alarm : alarms) {
      std::string& id = ids.emplace_back(text_of(alarm["id"]).substr(7));
      for (const char* flag : {"acknowledged", "escalated", "shelved"})
        id += alarm[flag] ? fmt::format(":{}", flag[0]) : "";
    }
    return join(ids, " ");
  }
  std::string order(const std::string& name, const std::string& arguments) {
    return outcome(command(name, dump(json(arguments)), "plant"));
  }
  Words events(const std::string& name) const {
    Words kinds;
    for (const mqtt::Message& message : published) {
      const Json event =
          message.topic == "sg/plant/event" ? Json::parse(message.payload) : Json::object();
      if (event.value("name", "") == name && !event.contains("device"))
        kinds.push_back(event["event"]);
    }
    return kinds;
  }
};

std::string on_machines(const std::string& more = "") {
  return "topic: 'p/{machine}/f', "s + bits + more;
}

TEST_CASE("bits of each machine's word are alarms of their own, oldest first") {
  Plant plant(on_machines());
  CHECK(plant.report() ==
        json("{'alarms': [], 'count': 0, 'shelves': [], 'unverified': ['faults']}"));
  const std::int64_t raised = unix_milliseconds(plant.plant().wall_time());
  plant.publish("p/b/f", "8");
  plant.publish("p/a/f", "-32767");
  plant.publish("p/b/f", "11");
  CHECK(plant.listed() == "b/3 a/0 a/15 b/0");
  Json expected = json(
      "{'id': 'faults/b/3', 'text': 'Oil', 'priority': 'medium', 'zones': ['press', 'care'], "
      "'acknowledged': false, 'escalation_level': 0, 'latched': false, "
      "'first_out': true, 'escalated': false, 'shelved': false, 'unverified': false}");
  expected.update({{"since", raised},
                   {"state", "unacknowledged"},
                   {"occurrence", plant.plant().alarms().find("faults/b/3")->occurrence}});
  CHECK(plant.report()["alarms"][0] == expected);
  plant.publish("p/a/f", "0");
  CHECK(plant.listed() == "b/3 b/0");
  for (const char* unusable : {"oops", "1.5", "null"}) {
    plant.publish("p/b/f", unusable);
    CHECK(plant.listed() == "b/3 b/0");
    CHECK(plant.report()["alarms"][0]["unverified"] == true);
  }
  CHECK(mentions(plant.state("plant")["last_error"]["message"],
                 "p/b/f: '1.5' is not a whole number"));
  for (const char* payload : {"", "null", "oops"}) {
    plant.publish("p/b/f", payload, true);
    CHECK(plant.listed() == "");
  }
  plant.publish("p/b/f", "1");
  plant.stop(true);
  CHECK(plant.report()["alarms"][0]["unverified"] == true);
}

TEST_CASE("codes, with one that has no row, and plain truths") {
  Plant numbers(
      "topic: code, normal: 99, rows: [{code: 17, text: Guard, zone: press}, {code: 0x20, text: "
      "Oil}]");
  Plant words("topic: code, normal: Run, rows: [{code: E12, text: Guard}]");
  const std::tuple<Plant*, const char*, const char*> steps[] = {
      {&numbers, "17.0", "17"}, {&numbers, "32", "32"}, {&numbers, "{\"a\": 1}", "32"},
      {&numbers, "nan", "32"},  {&numbers, "0", ""},    {&numbers, "99", ""},
      {&numbers, "17", "17"},   {&numbers, "OK", ""},   {&numbers, "oops", ""},
      {&numbers, "404", "404"}, {&words, "e12", "E12"}, {&words, "NaN", "E12"},
      {&words, "None", ""},     {&words, "NaN", ""},    {&words, "E99", "E99"},
      {&words, "RUN", ""},      {&words, "OK", ""}};
  for (const auto& step : steps) {
    std::get<0>(step)->publish("code", std::get<1>(step));
    CHECK(std::get<0>(step)->listed() == std::get<2>(step));
  }
  CHECK(numbers.report()["alarms"][0]["zones"] == Json{"press"});
  CHECK(numbers.shows({"Code 404"}, "sign", 15s));

  Plant truths(
      "topic: tags, rows: [{path: jam, text: Jam}, {path: 'w[1]', bit: 1, text: Oil}, {topic: "
      "door, text: Door}]");
  truths.publish("door", "ON");
  truths.publish("tags", R"({"jam": true, "w": [0, 2]})");
  CHECK(truths.listed() == "door jam 1");
  truths.publish("tags", R"({"jam": false})");
  CHECK(truths.listed() == "door 1");
}

TEST_CASE("a controller's point is a source and a button, without a broker") {
  Rig rig(R"(buses: {a: {port: /dev/a}, b: {port: /dev/b}}
alarms: {faults: {from: plc.word, ack: {from: plc.button}, rows: [{bit: 2, text: Guard}]}}
devices:
  plc: {bus: a, model: mitsubishi-alpha2, points: {word: {address: CW3}, button: {address: CW4}}}
  sign: {bus: b, model: titan, messages: {m: {each: faults, acknowledged: '({text})'}}})");
  rig.broker.set_reachable(false);
  const auto set = [&](const char* point, const char* value) {
    CHECK(rig.drop("plc").simulator->set(point, value));
  };
  set("CW4", "1");
  set("CW3", "4");
  CHECK(rig.shows({"Guard"}));
  CHECK(rig.watch(3s) == Words{"Guard"});
  set("CW4", "0");
  rig.run_for(2s);
  set("CW4", "1");
  CHECK(rig.shows({"(Guard)"}));
}

TEST_CASE("first-out is claimed only where the order is known") {
  Plant plant(on_machines());
  const auto first_outs = [&] {
    Words ids;
    const Json alarms = plant.report()["alarms"];
    for (const Json& alarm : alarms) {
      if (alarm["first_out"]) ids.push_back(alarm["id"]);
    }
    return ids;
  };
  for (const char* word : {"8", "9"}) plant.publish("p/a/f", word);
  plant.publish("p/b/f", "9");
  CHECK(first_outs() == Words{"faults/a/3", "faults/b/0", "faults/b/3"});
  for (const char* word : {"1", "9"}) plant.publish("p/a/f", word);
  plant.publish("p/b/f", "0");
  CHECK(first_outs().empty());
  plant.stop(true);
  plant.broker.forget_session();
  plant.broker.publish_to_all({"p/c/f", "1", 1, true});
  plant.start();
  CHECK(plant.listed() == "a/0 a/3 c/0");
  CHECK(first_outs().empty());
}

TEST_CASE("an acknowledgement ends nothing, and lasts for one occurrence") {
  Plant plant(on_machines());
  plant.publish("p/a/f", "32777");
  CHECK(plant.order("ack", "{'alarm': 'faults/a/0'}") == "confirmed");
  CHECK(plant.listed() == "a/0:a a/3 a/15");
  CHECK(plant.command("ack", R"({"zone": "Care"})", "plant")["data"]["changed"] == 1);
  CHECK(plant.listed() == "a/0:a a/3:a a/15");
  for (const char* word : {"32776", "32777"}) plant.publish("p/a/f", word);
  CHECK(plant.listed() == "a/3:a a/15 a/0");
  for (const char* wrong :
       {"{}", "{'all': false}", "{'all': true, 'zone': 'press'}", "{'alarm': 'faults/a/4'}",
        "{'alarm': 'faults/0'}", "{'zone': 'pres'}", "{'zone': ''}"})
    CHECK(plant.order("ack", wrong) == "rejected bad_argument");
  plant.publish("sg/plant/cmd/ack", R"({"all": true})", true);
  CHECK(plant.listed() == "a/3:a a/15 a/0");
  CHECK(plant.order("ack", "{'all': true}") == "confirmed");
  CHECK(plant.listed() == "a/3:a a/15:a a/0:a");
  CHECK(plant.events("faults/a/0") ==
        Words{"raised", "acknowledged", "cleared", "raised", "acknowledged"});
}

TEST_CASE("a button acknowledges at each press, and never by being stuck or replayed") {
  Plant plant(on_machines(", ack: [{topic: ack}, {topic: 'p/{machine}/ack', bit: 0, zone: care}]"));
  plant.publish("p/a/f", "9");
  plant.publish("p/b/f", "8");
  plant.publish("p/a/ack", "true");
  CHECK(plant.listed() == "a/0 a/3:a b/3");
  plant.publish("ack", "1", true);
  plant.publish("p/c/f", "1");
  plant.broker.forget_session();
  plant.restart(true);
  CHECK(plant.listed() == "a/0:a a/3:a b/3:a c/0");
  for (const char* payload : {"0", "1"}) plant.publish("ack", payload);
  plant.publish("p/d/f", "1");
  plant.run_for(1s);
  plant.restart(true);
  for (const char* payload : {"1", "null", "0"}) plant.publish("ack", payload);
  CHECK(plant.listed() == "a/0:a a/3:a b/3:a c/0:a d/0");
}

TEST_CASE(
    "a shelf hides an alarm for its time, however it comes and goes, and gives it back "
    "unacknowledged") {
  Plant plant(on_machines());
  CHECK(plant.order("shelve", "{'all': true}") == "rejected bad_argument");
  CHECK(plant.order("shelve", "{'alarm': 'faults/a/0', 'ttl': '20s'}") == "confirmed");
  for (const char* word : {"1", "0", "1"}) plant.publish("p/a/f", word);
  CHECK(plant.listed() == "a/0:s");
  CHECK(plant.watch(18s) == Words{""});
  CHECK(plant.shows({"a: Guard"}, "sign", 3s));
  plant.order("ack", "{'all': true}");
  plant.order("shelve", "{'zone': 'press', 'ttl': '1h'}");
  CHECK(plant.report()["shelves"][0]["id"] == "faults/a/0");
  CHECK(plant.order("unshelve", "{'alarm': 'faults/a/0'}") == "confirmed");
  CHECK(plant.listed() == "a/0");
}

TEST_CASE("a code of 32 bits that is written in hex matches its decimal") {
  Plant plant("topic: f, rows: [{code: '0x80040001', text: Drive}]");
  plant.publish("f", "2147745793");
  CHECK(plant.shows({"Drive"}));
}

TEST_CASE("a level's name and its value may have spaces") {
  Plant plant(
      "topic: 'p/{Work Area}/f', zone: '{work_area}', ack: {topic: 'p/{zone}/ack'}, "
      "rows: [{bit: 0, text: '{Work Area} down'}]");
  plant.publish("p/Press Shop/f", "1");
  CHECK(plant.shows({"Press Shop down"}));
  plant.publish("p/Press Shop/ack", "1");
  CHECK(plant.listed() == "Press Shop/0:a");
}

TEST_CASE("a button's level may name a column") {
  Plant plant(
      "topic: f, ack: {topic: '{cell}/ack'}, rows: [{bit: 0, text: A, cell: x}, {bit: 1, text: B, "
      "cell: y}]");
  plant.publish("f", "3");
  plant.publish("y/ack", "1");
  CHECK(plant.listed() == "0 1:a");
}

TEST_CASE("another gateway's word counts only for the occurrence that it is about") {
  Plant plant(on_machines(", ack: {topic: ack}, on_delay: 2s"));
  const auto tell = [&](const std::string& news) {
    plant.publish("ack/shared", dump(json("{'gateway': 'other', 'alarms': [{'id': 'faults/a/0', " +
                                          news + "}]}")));
    return plant.listed();
  };
  plant.publish("p/a/f", "1");
  tell("'acknowledged_ms_ago': 60000");
  plant.run_for(5s);
  CHECK(plant.listed() == "a/0:a");
  CHECK(tell("'began_ms_ago': 90000") == "a/0:a");
  CHECK(tell("'began_ms_ago': 3000") == "a/0");
  for (const char* word : {"0", "1"}) plant.publish("p/a/f", word);
  plant.run_for(5s);
  CHECK(tell("'acknowledged_ms_ago': 8000") == "a/0");
  CHECK(tell("'shelved_for_ms': 60000") == "a/0:s");
  CHECK(tell("'acknowledged_ms_ago': 0") == "a/0:s");
  CHECK(tell("'unshelved': true, 'acknowledged_ms_ago': 0") == "a/0:a");
  CHECK(tell("'unshelved': 'perhaps'") == "a/0:a");
  CHECK(plant.logged("ack/shared: this topic is for gateways"));
}

TEST_CASE("an alarm escalates while nobody attends to it") {
  Plant plant(on_machines(", escalate: {after: 10s, zone: office, priority: high}"));
  for (const char* topic : {"p/a/f", "p/b/f", "p/c/f"}) plant.publish(topic, "8");
  plant.order("ack", "{'alarm': 'faults/b/3'}");
  plant.order("shelve", "{'alarm': 'faults/c/3', 'ttl': 8}");
  plant.run_for(9s);
  CHECK(plant.listed() == "a/3 b/3:a c/3");
  plant.run_for(1s);
  CHECK(plant.listed() == "a/3:e b/3:a c/3");
  CHECK(plant.report()["alarms"][0]["zones"] == Json{"press", "care", "office"});
  CHECK(plant.report()["alarms"][0]["priority"] == "high");
  plant.order("ack", "{'zone': 'office'}");
  plant.run_for(8s);
  CHECK(plant.listed() == "a/3:a b/3:a c/3:e");
  CHECK(plant.report()["alarms"][0]["priority"] == "medium");
}

TEST_CASE(
    "alarms keep their time and all that was done about them through a reload, a stop and a kill") {
  const std::string keys = on_machines(", escalate: {after: 5s, zone: office}");
  for (const std::string event : {"reload", "stop", "kill"}) {
    INFO(event);
    Plant plant(keys);
    plant.publish("p/b/f", "32777", true);
    plant.run_for(6s);
    plant.order("shelve", "{'alarm': 'faults/b/3', 'ttl': '1h'}");
    Json expected = plant.report();
    expected["alarms"][0].update(
        json("{'state': 'acknowledged', 'acknowledged': true, 'escalated': false, "
             "'escalation_level': 0, 'zones': ['press']}"));
    plant.order("ack", "{'alarm': 'faults/b/0'}");
    event == "reload" ? plant.reload(Plant::file(keys + ", on_delay: 1min"))
                      : plant.restart(event == "stop", 5s);
    plant.run_for(1s);
    CHECK(plant.report() == expected);
    CHECK(plant.events("faults/b/15") == Words{"raised", "escalated"});
  }
}

TEST_CASE("a reload gives a live alarm its new words, and ends one whose row has gone") {
  Plant plant(on_machines());
  plant.publish("p/a/f", "11");
  plant.order("ack", "{'all': true}");
  plant.reload(
      Plant::file("topic: 'p/{machine}/f', rows: [{bit: 1, text: New, priority: low}, {bit: 3, "
                  "text: Oil low}]"));
  CHECK(plant.listed() == "a/3:a a/1");
  CHECK(plant.watch(12s) == Words{"a: Oil low"});
  plant.reload(Rig::one("titan"));
  plant.run_for(1s);
  CHECK(!plant.retained.contains("sg/plant/alarms"));
  CHECK(!plant.storage.documents.contains("alarm/faults/a/3"));
}

TEST_CASE("a table's delays hold for each alarm by itself, also through a restart") {
  Plant plant(on_machines(", on_delay: 2s, off_delay: 10s"));
  plant.publish("p/a/f", "9");
  plant.run_for(1s);
  plant.publish("p/a/f", "1");
  CHECK(plant.listed() == "");
  plant.run_for(1s);
  plant.publish("p/a/f", "0");
  plant.restart(true);
  plant.run_for(8s);
  CHECK(plant.listed() == "a/0");
  plant.run_for(2s);
  CHECK(plant.listed() == "");
}

TEST_CASE("what comes from outside is bounded, and stays text") {
  Plant plant(
      "topic: 'p/{machine}/f', rows: [{bit: 0, text: '<flash>{count} on {machine}', zone: "
      "'{machine}'}]");
  plant.publish("p/<Green>{text}/f", "1");
  plant.run_for(1s);
  CHECK(join(split(join(plant.pages()), '\n'), " ") == "<flash>{count} on <Green>{text}");
  CHECK(plant.report()["alarms"][0]["zones"] == Json{"<green>{text}"});
  for (const char* end : {"1", "2"}) plant.publish("p/" + std::string(900, 'x') + end + "/f", "1");
  CHECK(plant.report()["count"] == 3);
  CHECK(dump(plant.report()).size() < 1500);
  for (std::size_t machine = 0; machine < logic::AlarmList::capacity; ++machine)
    plant.broker.publish_to_all({fmt::format("p/{}/f", machine), "1"});
  plant.run_for(2s);
  CHECK(plant.report()["count"] == logic::AlarmList::capacity);
  CHECK(plant.logged("further ones are left out"));
}

TEST_CASE("long codes that differ in their last digit are different alarms") {
  Plant plant(
      "topic: f, rows: [{code: '340123450000000017', text: A}, {code: '340123450000000024', text: "
      "B}]");
  plant.publish("f", "340123450000000024");
  CHECK(plant.shows({"B"}));
  plant.publish("f", "340123450000000018");
  CHECK(plant.listed() == "340123450000000018");
}

TEST_CASE(
    "an alarm that found no room comes on once there is, and its table is unverified till then") {
  Plant plant(on_machines());
  const auto publish_all = [&](const char* word) {
    for (std::size_t machine = 0; machine < logic::AlarmList::capacity; ++machine)
      plant.broker.publish_to_all({fmt::format("p/{}/f", machine), word});
    plant.run_for(2s);
  };
  publish_all("1");
  plant.publish("p/last/f", "1");
  CHECK(!plant.plant().alarms().is_verified("faults"));
  publish_all("0");
  CHECK(plant.listed() == "last/0");
  CHECK(plant.report()["unverified"].empty());
}

}  // namespace signgate::test::alarms
