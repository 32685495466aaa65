#include "unit/alarm_plant.hpp"

namespace signgate::test::latches {

std::string keys(const std::string& more) {
  return "topic: 'call/{station}', rows: [{bit: 0, text: Material}, {bit: 1, text: Quality}], "
         "ack: {topic: 'ack/{station}'}, reset: {topic: 'done/{station}'}, " +
         more;
}

/// Down and up again within 20 ms.
void press(Rig& rig, const std::string& topic, bool retain = false) {
  rig.publish(topic, "1", retain);
  rig.run_for(20ms);
  rig.publish(topic, "0", retain);
  rig.run_for(100ms);
}

Json last_event(const Rig& rig, const std::string& kind) {
  Json found;
  for (const mqtt::Message& message : rig.published) {
    if (message.topic == "sg/plant/event" && Json::parse(message.payload)["event"] == kind)
      found = Json::parse(message.payload);
  }
  return found;
}

TEST_CASE("latch: a first press of 20 ms stays until it is acknowledged") {
  AlarmPlant plant(keys("latch: ack"));
  press(plant, "call/7");
  plant.run_for(1min);
  CHECK(plant.pages() == Words{"7: Material"});
  CHECK(plant.report()["alarms"][0]["latched"] == true);
  press(plant, "ack/8");
  CHECK(plant.texts() == "Material");
  press(plant, "ack/7");
  CHECK(plant.texts().empty());
  CHECK(plant.shows({}));
}

TEST_CASE("latch: one that was acknowledged early ends with its cause") {
  AlarmPlant plant(keys("latch: ack"));
  plant.publish("call/7", "1");
  press(plant, "ack/7");
  CHECK(plant.texts() == "Material");
  CHECK(plant.after("call/7", "0").empty());
}

TEST_CASE("latch: a reset ends what has lost its cause, and says what has not") {
  AlarmPlant plant(keys("latch: reset"));
  plant.publish("call/7", "3");
  plant.publish("call/7", "2");
  press(plant, "ack/7");
  CHECK(plant.texts() == "Material Quality");
  const Json result = plant.command("reset", R"({"all": true})", "plant");
  CHECK(result["data"] == json("{'changed': 1, 'still_active': 1}"));
  CHECK(plant.after("call/7", "0") == "Quality");
  press(plant, "done/7");
  CHECK(plant.texts().empty());
}

TEST_CASE("latch: the history has the time to answer and the time to close") {
  AlarmPlant plant(keys("latch: reset"));
  press(plant, "call/7");
  plant.run_for(40s);
  press(plant, "ack/7");
  plant.run_for(60s);
  press(plant, "done/7");
  plant.run_for(1s);
  CHECK(std::lround(last_event(plant, "acknowledged")["seconds"].get<double>()) == 40);
  CHECK(std::lround(last_event(plant, "cleared")["seconds"].get<double>()) == 100);
  CHECK(text_of(last_event(plant, "cleared")["detail"]).starts_with("reset by"));
}

TEST_CASE("latch: a second press is the same call, and one after the reset is a new one") {
  AlarmPlant plant(keys("latch: reset"));
  const auto occurrence = [&] {
    press(plant, "call/7");
    return plant.report()["alarms"][0]["occurrence"];
  };
  const Json first = occurrence();
  CHECK(occurrence() == first);
  press(plant, "done/7");
  CHECK(occurrence() != first);
}

TEST_CASE("latch: a button that sends only its press needs momentary") {
  AlarmPlant plant(keys("latch: reset, momentary: true"));
  for (int round = 0; round < 2; ++round) {
    CHECK(plant.after("call/7", "1", true) == "Material");
    CHECK(plant.after("done/7", "1").empty());
  }
  plant.restart(true);
  CHECK(!mentions(plant.texts(), "Material"));
  CHECK(mentions(join(errors_in(AlarmPlant::file(keys("momentary: true")))), "latch"));
}

TEST_CASE("latch: it outlasts a stop, a kill, a lost broker and a reload") {
  for (const std::string way : {"stop", "kill", "cut", "reload", "a reload without its row"}) {
    INFO(way);
    AlarmPlant plant(keys("latch: reset"));
    press(plant, "call/7", true);
    plant.run_for(2s);
    if (way == "stop" || way == "kill") plant.restart(way == "stop", 1min);
    if (way == "cut") {
      plant.broker.set_reachable(false);
      plant.broker.forget_session();
      plant.run_for(1min);
      plant.broker.set_reachable(true);
    }
    if (way == "a reload without its row") {
      plant.reload(Rig::one("titan"));
      plant.run_for(2s);
    }
    if (mentions(way, "reload")) plant.reload(AlarmPlant::file(keys("latch: reset, zone: a")));
    plant.run_for(10s);
    CHECK(plant.texts() == "Material");
    CHECK(plant.pages() == Words{"7: Material"});
    press(plant, "done/7");
    plant.run_for(2s);
    plant.restart(false);
    CHECK(plant.texts().empty());
  }
}

TEST_CASE("latch: a retained press of the reset button resets nothing at a start") {
  AlarmPlant plant(keys("latch: reset"));
  plant.publish("done/7", "1", true);
  press(plant, "call/7", true);
  plant.restart(true);
  CHECK(plant.texts() == "Material");
}

TEST_CASE("latch: two gateways agree, whichever was away") {
  for (const bool is_session_kept : {true, false}) {
    INFO(is_session_kept);
    AlarmPlant plant(keys("latch: reset"));
    Peer& other = plant.add_peer("annex");
    plant.run_for(1s);
    const auto has_call = [](gateway::Plant& it) {
      const logic::Alarm* alarm = it.alarms().find("t/7/0");
      return alarm != nullptr && alarm->is_active();
    };
    const auto while_away = [&](const std::function<void()>& act) {
      plant.stop(true);
      if (!is_session_kept) plant.broker.forget_session();
      act();
      plant.run_for(10s);
      plant.start();
      plant.run_for(5s);
      CHECK(has_call(plant.plant()) == has_call(other.plant()));
      return has_call(plant.plant());
    };
    const auto reset = [&] { plant.publish("annex/plant/cmd/reset", R"({"all": true})"); };
    const auto call = [&] { press(plant, "call/7", true); };
    CHECK(while_away(call));
    CHECK(!while_away(reset));
    call();
    CHECK(while_away([&] {
      reset();
      plant.run_for(5s);
      call();
    }));
    CHECK(!while_away([&] { press(plant, "done/7"); }));
    CHECK(!while_away([&] {
      call();
      plant.run_for(5s);
      reset();
    }));
    call();
    plant.command("reset", R"({"all": true})", "plant");
    plant.run_for(1s);
    CHECK(!has_call(other.plant()));
  }
}

TEST_CASE("escalate: each level adds its zone, until somebody answers") {
  const std::string table =
      keys("latch: reset, escalate: [{after: 2min, zone: lead}, {after: 5min, zone: manager}]");
  AlarmPlant plant(table);
  const auto level_after = [&](Duration wait) {
    plant.run_for(wait);
    const Json alarm = plant.report()["alarms"][0];
    CHECK(alarm["escalated"] == (alarm["escalation_level"] != 0));
    return alarm["escalation_level"];
  };
  press(plant, "call/7");
  CHECK(level_after(118s) == 0);
  CHECK(level_after(3s) == 1);
  plant.restart(false, 2min);
  CHECK(level_after(55s) == 1);
  CHECK(level_after(6s) == 2);
  CHECK(last_event(plant, "escalated")["detail"] == "level 2");

  press(plant, "done/7");
  press(plant, "call/7");
  press(plant, "ack/7");
  CHECK(level_after(6min) == 0);
  CHECK(!errors_in(AlarmPlant::file(keys("escalate: [{after: 5min, zone: a}, {after: 2min, zone: "
                                         "b}]")))
             .empty());
}

TEST_CASE("latch: a reset that a gap makes doubtful is refused aloud") {
  AlarmPlant plant(keys("latch: reset"));
  for (const char* word : {"1", "0"}) plant.broker.publish_to_all({"call/7", word, 0});
  plant.run_for(2s);
  plant.stop(true);
  plant.publish("done/7", "1");
  plant.run_for(5s);
  plant.start();
  CHECK(plant.texts().starts_with("Material?"));
  CHECK(mentions(plant.last_error(), "sent in a gap"));
}

}  // namespace signgate::test::latches
