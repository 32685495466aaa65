#include "unit/checks.hpp"

namespace signgate::test::gaps {

constexpr const char* press = R"(variables: {v: {topic: v}, oil: {topic: oil, stale_after: 60s}}
bindings: [{topic: note, command: show, args: {text: $value}}]
messages:
  run: {text: "V {v}"}
  jam: {text: JAM, priority: high, when: {topic: z/+/jam}}
  hot: {text: HOT, priority: medium, when: {variable: oil, above: 240}}
  drill: {text: DRILL, priority: high, when: manual})";

std::string plant(const std::string& mqtt = "") {
  return Rig::one("titan", press) + "mqtt: {" + mqtt + "}";
}

enum class Gap { cut, stop, kill };

void during(Gap gap, Rig& rig, const std::function<void()>& meanwhile, Duration length = 100ms,
            Duration before = 1s) {
  rig.run_for(before);
  gap == Gap::cut ? rig.broker.set_reachable(false) : rig.stop(gap == Gap::stop);
  meanwhile();
  rig.run_for(length);
  gap == Gap::cut ? rig.broker.set_reachable(true) : rig.start();
  rig.run_for(2s);
}

bool is_version_5(const Rig& rig) {
  return rig.config().mqtt.session.version != MqttVersion::v3_1_1;
}

void for_every_gap(const std::function<void(Rig&, Gap)>& test) {
  for (const char* version : {"version: 5", "version: 3.1.1"}) {
    for (const Gap gap : {Gap::cut, Gap::stop, Gap::kill}) {
      INFO(std::string(version), ", gap ", static_cast<int>(gap));
      Rig rig(plant(version));
      rig.broker.latency = 10ms;
      test(rig, gap);
    }
  }
}

TEST_CASE("whatever a condition depends on is subscribed at QoS 1, and other values at 0") {
  Rig rig(plant());
  CHECK(rig.broker.subscriptions() == std::map<std::string, int>{{"v", 0},
                                                                 {"oil", 1},
                                                                 {"z/+/jam", 1},
                                                                 {"note", 1},
                                                                 {"sg/+/set/#", 1},
                                                                 {"sg/+/cmd/#", 1},
                                                                 {"sg/watch", 0},
                                                                 {"sg/sync", 1}});
}

TEST_CASE("an alarm and its all-clear arrive through any gap") {
  for_every_gap([](Rig& rig, Gap gap) {
    during(gap, rig, [&] {
      rig.publish("z/1/jam", "1");
      rig.publish("oil", "250");
    });
    CHECK(rig.state()["active"] == json("['run', 'jam', 'hot']"));
    during(gap, rig, [&] {
      rig.publish("z/1/jam", "0");
      rig.publish("sg/sign/set/oil", "20");
    });
    CHECK(rig.state()["active"] == json("['run']"));
    CHECK(rig.pages() == Words{"V --"});
  });
}

TEST_CASE("from a gap, lasting commands are applied, and one-shots and bindings expire") {
  for_every_gap([](Rig& rig, Gap gap) {
    during(gap, rig, [&] {
      // More than the broker sends before it has had an acknowledgement.
      for (int i = 0; i < 500; ++i) rig.publish("z/1/jam", "0");
      rig.publish("sg/sign/cmd/beep", "");
      rig.publish("note", "Old news");
      rig.publish("sg/plant/cmd/info", "");
      rig.publish("sg/sign/set/alarm/drill", "1");
    });
    Words outcomes;
    for (const Json& result : rig.results) outcomes.push_back(outcome(result));
    CHECK(outcomes ==
          Words{"rejected expired", "rejected expired", "rejected expired", "confirmed"});
    CHECK(rig.pages() == Words{"DRILL"});
    CHECK(outcome(rig.command("beep")) == "confirmed");
  });
}

TEST_CASE("a point is never written from a gap") {
  Rig rig(Rig::one("mitsubishi-alpha2", "points: {p: {address: CW1, writable: true, topic: w}}"));
  during(Gap::cut, rig, [&] {
    rig.publish("w", "5");
    rig.publish("sg/sign/set/p", "6");
  });
  REQUIRE(rig.results.size() == 2);
  for (const Json& result : rig.results) CHECK(outcome(result) == "rejected expired");
  CHECK(rig.retained["sg/sign/point/p"] == "0");
}

TEST_CASE("what waited in the broker counts as being as old as the gap") {
  for_every_gap([](Rig& rig, Gap gap) {
    during(
        gap, rig,
        [&] {
          rig.publish("oil", "250");
          rig.publish("sg/sign/cmd/show", R"({"text": "Over", "ttl": 60})");
          rig.publish("sg/sign/cmd/show", R"({"text": "Break", "ttl": 120})");
        },
        100s);
    CHECK(outcome(rig.results.at(0)) == "rejected expired");
    CHECK(rig.pages() == Words{"Break"});
    CHECK(rig.state()["variables"]["oil"]["quality"] == "stale");
    CHECK(rig.shows({"HOT"}, "sign", 20s));
  });
}

TEST_CASE("a condition is unverified after any gap that could have hidden its source's word") {
  const auto unverified_after = [](const std::string& mqtt, int qos, Gap gap, bool forgotten) {
    Rig rig(plant(mqtt));
    CHECK(rig.state()["unverified"] == json("['jam', 'hot']"));
    rig.broker.publish_to_all({"z/1/jam", "1", qos});
    rig.broker.publish_to_all({"oil", "20", 1});
    CHECK(rig.state()["unverified"].empty());
    during(gap, rig, [&] { forgotten ? rig.broker.forget_session() : void(); });
    const Json state = rig.state();
    CHECK(state["active"] == json("['run', 'jam']"));
    rig.publish("z/1/jam", "1");
    rig.publish("oil", "20");
    CHECK(rig.state()["unverified"].empty());
    return state["unverified"];
  };
  for (const Gap gap : {Gap::cut, Gap::stop}) {
    CHECK(unverified_after("", 1, gap, false).empty());
    CHECK(unverified_after("", 0, gap, false) == json("['jam']"));
    CHECK(unverified_after("", 1, gap, true) == json("['jam', 'hot']"));
    CHECK(unverified_after("persistent_session: false", 1, gap, false) == json("['jam', 'hot']"));
  }
  CHECK(unverified_after("", 1, Gap::kill, false) == json("['jam', 'hot']"));
}

TEST_CASE("a session that only began with a connection that broke at once vouches for nothing") {
  for_every_gap([](Rig& rig, Gap gap) {
    rig.publish("z/1/jam", "1");
    during(gap, rig, [] {});
    rig.publish("z/1/jam", "1");
    rig.run_for(1s);
    rig.broker.forget_session();  // and the gateway connects again
    during(
        Gap::cut, rig, [&] { rig.publish("z/1/jam", "0"); }, 100ms, 0s);
    CHECK(rig.state()["unverified"] == json("['jam', 'hot']"));
    CHECK(rig.logged("the broker may not have kept all"));
  });
}

TEST_CASE("a crash at any moment of a start leaves the condition right, or unverified") {
  for (Duration lived = 0s; lived < 20ms; lived += 1ms) {
    Rig rig(plant());
    rig.publish("z/1/jam", "1");
    rig.stop(true);
    rig.publish("z/1/jam", "0");
    rig.start();
    rig.run_for(lived);
    rig.restart(false);
    const Json state = rig.state();
    CHECK((state["active"] == json("['run']") || state["unverified"][0] == "jam"));
  }
}

TEST_CASE("a command that has been acknowledged gets its result, though a stop comes first") {
  Rig rig(plant());
  rig.run_for(1s);
  rig.stall(100ms);
  rig.publish("sg/sign/cmd/beep", "");
  rig.run_for(10ms);
  rig.stop(true);
  CHECK(rig.results.size() == 1);
}

TEST_CASE("a retained message that was published in the gap is taken, though its QoS was 0") {
  for_every_gap([](Rig& rig, Gap gap) {
    rig.run_for(1s);
    for (const char* value : {"0", "1"}) rig.broker.publish_to_all({"z/1/jam", value, 0, true});
    during(gap, rig, [&] { rig.broker.publish_to_all({"z/1/jam", "0", 0, true}); });
    CHECK(rig.state()["active"] == json("['run']"));
    // Under MQTT 3.1.1 it could as well be the first 0.
    CHECK(rig.state()["unverified"] == json(is_version_5(rig) ? "['hot']" : "['jam', 'hot']"));
  });
}

TEST_CASE("a retained message like none before it is taken, whatever came before") {
  for (const bool first_retained : {true, false}) {
    for_every_gap([&](Rig& rig, Gap gap) {
      rig.publish("z/1/jam", "0", first_retained);
      rig.publish("sg/sign/set/oil", "20", first_retained);
      during(gap, rig, [&] {
        rig.broker.publish_to_all({"z/1/jam", "1", 0, true});
        rig.broker.publish_to_all({"sg/sign/set/oil", "250", 0, true});
      });
      CHECK(rig.state()["active"] == json("['run', 'jam', 'hot']"));
    });
  }
}

TEST_CASE("a backlog as long as a broker's queue may have been cut short") {
  for_every_gap([](Rig& rig, Gap gap) {
    rig.broker.max_queued = 1000;
    for (const char* value : {"1", "0"}) rig.publish("z/1/jam", value, true);
    during(gap, rig, [&] {
      for (int i = 0; i < 1100; ++i) rig.publish("oil", i < 1050 ? "20" : "250");
      rig.publish("z/1/jam", "1", true);
    });
    CHECK(rig.shows({"JAM"}));
    CHECK(rig.state()["unverified"].back() == "hot");
  });
}

TEST_CASE("where a replay may be older or newer than the last live value, the state says so") {
  for_every_gap([](Rig& rig, Gap gap) {
    rig.publish("sg/sign/set/oil", "20", true);
    during(gap, rig, [] {});
    rig.broker.publish_to_all({"sg/sign/set/oil", "250", 0});
    for (int again = 0; again < 2; ++again) {
      during(gap, rig, [] {});
      CHECK(rig.state()["unverified"] == json("['jam', 'hot']"));
    }
  });
}

TEST_CASE("a reading that cannot be used verifies nothing, and ends nothing after any gap") {
  for (const char* unusable : {"ERR", "-3.4e38"}) {
    for_every_gap([&](Rig& rig, Gap gap) {
      for (const char* value : {"250", unusable}) rig.publish("oil", value);
      for (const char* value : {"1", "ERR"}) rig.publish("z/1/jam", value);
      CHECK(rig.state()["unverified"] == json("['jam', 'hot']"));
      during(gap, rig, [] {});
      rig.reload(plant());
      CHECK(rig.state()["active"] == json("['run', 'jam', 'hot']"));
    });
  }
}

TEST_CASE("deleting a retained topic takes it out of its wildcard") {
  for_every_gap([](Rig& rig, Gap gap) {
    rig.publish("z/1/jam", "1", true);
    rig.publish("z/2/jam", "0", true);
    rig.publish("z/1/jam", "", true);
    during(gap, rig, [] {});
    CHECK(rig.state()["active"] == json("['run']"));
    CHECK(rig.state()["unverified"] == json("['hot']"));
    during(gap, rig, [&] { rig.broker.publish_to_all({"z/1/jam", "1", 0, true}); });
    CHECK(rig.pages() == Words{"JAM"});
  });
}

TEST_CASE("a text that ran out in the gap never shows, and has ended the one before it") {
  const std::vector<std::array<const char*, 3>> cases{
      {"titan", "show", R"({"text": "Late", "ttl": 5})"},
      {"titan", "display", R"({"text": "Late", "time": 5})"},
      {"inview-p44", "show", R"({"text": "Late", "ttl": 5})"},
      {"inview-p44", "preview", R"({"text": "Late"})"}};
  for (const auto& [model, command, arguments] : cases) {
    const std::string story = model + " "s + command;
    INFO(story);
    Rig rig(Rig::one(model, "messages: {run: {text: RUN}}"));
    const std::string topic = fmt::format("sg/sign/cmd/{}", command);
    rig.publish(topic, R"({"text": "Evacuate"})");
    REQUIRE(rig.shows({"Evacuate"}));
    rig.frames.clear();
    during(
        Gap::cut, rig, [&, late = arguments] { rig.publish(topic, late); }, 12s);
    CHECK(outcome(rig.results.back()) == "rejected expired");
    CHECK(rig.shows({"RUN"}));
    CHECK(std::none_of(rig.frames.begin(), rig.frames.end(), [](const Rig::Frame& frame) {
      return frame.bytes.find("Late") != std::string::npos;
    }));
  }
}

TEST_CASE("a gap may have begun as soon as the broker was last heard") {
  const auto outcome_after_silence = [](Duration silence, int ttl) {
    Rig rig(plant("keep_alive: 10s"));
    rig.publish("v", "1");
    const std::string show = fmt::format(R"({{"text": "Late", "ttl": {}}})", ttl);
    during(
        Gap::cut, rig, [&] { rig.publish("sg/sign/cmd/show", show); }, 100ms, silence);
    return outcome(rig.results.at(0));
  };
  CHECK(outcome_after_silence(1s, 10) == "confirmed");
  CHECK(outcome_after_silence(12s, 10) == "rejected expired");
  CHECK(outcome_after_silence(100s, 30) == "confirmed");
}

TEST_CASE("a live value outranks the older retained one through any gap") {
  for_every_gap([](Rig& rig, Gap gap) {
    // After a crash, MQTT 3.1.1 leaves no way to tell which of the two is newer.
    if (gap == Gap::kill && !is_version_5(rig)) return;
    rig.publish("z/1/jam", "0", true);
    rig.publish("z/1/jam", "1");
    during(gap, rig, [] {});
    CHECK(rig.pages() == Words{"JAM"});
  });
}

TEST_CASE("the end of a backlog is found though the broker withholds the marker, or drops it") {
  for (const bool withheld : {true, false}) {
    Rig rig(plant());
    rig.broker.latency = 50ms;
    withheld ? void(rig.broker.withheld = {"sg/sync"}) : void(rig.broker.max_queued = 600);
    during(Gap::cut, rig, [&] {
      for (int i = 0; i < 599; ++i) rig.publish("z/1/jam", "0");
      rig.publish("sg/sign/cmd/beep", "");
    });
    // A chatty neighbour keeps the broker's queue full.
    CHECK(rig.run_until(
        [&] {
          if (!withheld && rig.results.empty()) rig.broker.publish_to_all({"z/2/jam", "0", 1});
          return rig.retained["sg/status"] == "online";
        },
        30s));
    CHECK(outcome(rig.results.at(0)) == "rejected expired");
    CHECK(outcome(rig.command("beep")) == "confirmed");
    CHECK(rig.logged("nothing comes back on sg/sync") == withheld);
  }
}

TEST_CASE("a broker that hangs up on the marker is used without it") {
  Rig rig(plant());
  rig.broker.withheld = {"sg/sync"};
  int markers = 0;
  rig.restart(true);
  const bool online = rig.run_until([&] {
    const auto sent = std::count_if(rig.published.begin(), rig.published.end(),
                                    [](const mqtt::Message& it) { return it.topic == "sg/sync"; });
    if (markers < sent) {
      rig.broker.set_reachable(false);
      rig.broker.set_reachable(true);
    }
    markers = sent;
    return rig.retained["sg/status"] == "online";
  });
  CHECK(online);
}

TEST_CASE(
    "filters that the plant file has lost leave the session, also while the gateway is down") {
  Rig rig(plant());
  rig.run_for(1s);
  rig.reload(Rig::one("titan", "variables: {v: {topic: v}, w: {topic: w}}"));
  rig.run_for(1s);
  CHECK(!rig.broker.subscriptions().contains("oil"));
  rig.stop(true);
  rig.reload(Rig::one("titan", "variables: {v: {topic: v}}"));
  rig.start();
  rig.run_for(1s);
  CHECK(rig.broker.subscriptions().contains("v"));
  CHECK(!rig.broker.subscriptions().contains("w"));
}

}  // namespace signgate::test::gaps
