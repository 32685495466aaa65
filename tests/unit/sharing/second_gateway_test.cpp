#include "unit/checks.hpp"

namespace signgate::test::second_gateways {

constexpr const char* id = "faults/0";

std::string file(const std::string& mqtt = "") {
  return "mqtt: {" + mqtt +
         "}\nalarms: {faults: {topic: f, ack: {topic: ack}, rows: [{bit: 0, text: Guard}]}}\n" +
         Rig::one("inview-p44", R"(messages:
  run: {text: OK}
  jam: {text: JAM, priority: medium, when: {topic: jam}}
  faults: {each: faults, acknowledged: hide})");
}

/// The rig's gateway is the one that goes away.
struct Pair : Rig {
  Pair() : Rig(file()), other(add_peer("annex")) {
    run_for(1s);
    fault("0");
    fault("1");
  }

  void fault(const char* word, int qos = 0) {
    broker.publish_to_all({"f", word, qos, true});
    run_for(100ms);
  }
  void order(const std::string& command, const std::string& more = "") {
    publish("annex/plant/cmd/" + command, R"({"alarm": "faults/0")" + more + "}");
    run_for(100ms);
  }
  Words states() {
    run_for(3s);
    return {std::string(name_of(plant().alarms().find(id)->state)),
            std::string(name_of(other.plant().alarms().find(id)->state))};
  }

  Peer& other;
};

TEST_CASE("a returning gateway acknowledges no alarm that has ended and come again") {
  for (const int qos : {0, 1}) {
    for (const std::string way : {"button", "command", "before the stop", "before a cut"}) {
      INFO(way, ", QoS ", qos);
      Pair pair;
      pair.fault("1", qos);
      if (way.starts_with("before")) pair.order("ack");
      way == "before a cut" ? pair.broker.set_reachable(false) : pair.stop(true);
      if (way == "button") pair.publish("ack", "1");
      if (way == "command") pair.order("ack");
      pair.run_for(100ms);
      for (const char* word : {"0", "1"}) pair.fault(word, qos);
      pair.run_for(1h);
      pair.wall_offset -= 1h;  // it boots with the time at which it went down
      way == "before a cut" ? pair.broker.set_reachable(true) : pair.start();
      CHECK(pair.states() == Words{"unacknowledged", "unacknowledged"});
      CHECK(pair.shows({"Guard"}));
    }
  }
}

TEST_CASE("nor one that came again while the gateway that saw it end was cut off too") {
  Pair pair;
  pair.order("ack");
  pair.stop(true);
  pair.run_for(5s);
  pair.fault("0");
  pair.run_for(5s);
  pair.other.kill();
  pair.fault("1");
  pair.other.start();
  pair.run_for(2s);
  pair.start();
  CHECK(pair.states() == Words{"unacknowledged", "unacknowledged"});
}

TEST_CASE("a returning gateway learns the acknowledgement of an alarm that has lasted") {
  for (const bool is_session_kept : {true, false}) {
    Pair pair;
    pair.stop(true);
    if (!is_session_kept) pair.broker.forget_session();
    pair.order("ack");
    pair.start();
    CHECK(pair.states() == Words{"acknowledged", "acknowledged"});
    pair.restart(false);
    CHECK(pair.states() == Words{"acknowledged", "acknowledged"});
  }
}

TEST_CASE("a returning gateway brings back no shelf that was shortened or ended") {
  for (const bool is_session_kept : {true, false}) {
    for (const bool is_shortened : {true, false}) {
      Pair pair;
      pair.order("shelve", R"(, "ttl": "8h")");
      CHECK(pair.states() == Words{"shelved", "shelved"});
      pair.stop(true);
      if (!is_session_kept) pair.broker.forget_session();
      is_shortened ? pair.order("shelve", R"(, "ttl": 2)") : pair.order("unshelve");
      pair.run_for(5s);
      pair.start();
      CHECK(pair.states() == Words{"unacknowledged", "unacknowledged"});
    }
  }
}

TEST_CASE("the greeting of a gateway of release 1.1 undoes nothing that has happened since") {
  Pair pair;
  pair.order("shelve", R"(, "ttl": 1)");
  pair.run_for(5s);
  for (const char* news : {"'shelved_for_ms': 28000000", "'acknowledged_ms_ago': 0"}) {
    pair.publish("ack/shared",
                 dump(json("{'gateway': 'old', 'ask': true, 'alarms': [{'id': 'faults/0', "s +
                           news + "}]}")));
    CHECK(pair.states() == Words{"unacknowledged", "unacknowledged"});
  }
}

TEST_CASE("an ack that names its occurrence leaves the next one alone") {
  Pair pair;
  const auto ack = [&](const Json& occurrence) {
    return pair.command("ack", dump({{"alarm", id}, {"occurrence", occurrence}}),
                        "plant")["data"]["changed"];
  };
  const auto listed = [&] {
    pair.run_for(1s);
    return Json::parse(pair.retained.at("sg/plant/alarms"))["alarms"][0];
  };
  const Json first = listed()["occurrence"];
  for (const char* word : {"0", "1"}) pair.fault(word);
  CHECK(ack(first) == 0);
  CHECK(ack(listed()["occurrence"]) == 1);
  CHECK(listed()["state"] == "acknowledged");
}

TEST_CASE("a twin with the same id leaves the conditions unverified, and is named in the log") {
  for (const char* version : {"version: 5", "version: 3.1.1"}) {
    Rig rig(file(version));
    rig.publish("jam", "1");
    rig.publish("f", "0");
    CHECK(rig.state()["unverified"].empty());
    Peer& twin = rig.add_peer("sg");
    rig.run_for(100ms);
    rig.publish("jam", "0");
    rig.run_for(3s);
    twin.kill();
    rig.run_for(5s);
    CHECK(rig.state()["unverified"] == json("['faults', 'jam']"));
    CHECK(rig.logged("another gateway has the same id"));
    rig.publish("jam", "0");
    rig.restart(true);
    CHECK(rig.state()["unverified"] == json("['faults']"));
  }
}

TEST_CASE("a state that a run on a full disk has left behind is not taken for verified") {
  for (const char* version : {"version: 5", "version: 3.1.1"}) {
    for (const bool begins : {true, false}) {
      Rig rig(file(version));
      rig.publish("f", "0");
      rig.publish("jam", begins ? "0" : "1");
      rig.run_for(2s);
      rig.stop(true);
      rig.storage.error = "disk full";
      rig.start();
      rig.run_for(2s);
      rig.publish("jam", begins ? "1" : "0");
      rig.run_for(2s);
      rig.stop(true);
      rig.storage.error.clear();
      rig.start();
      rig.run_for(2s);
      CHECK(rig.state()["unverified"] == json("['faults', 'jam']"));
      CHECK(rig.logged("the stored state is older than the broker's session"));
    }
  }
}

}  // namespace signgate::test::second_gateways
