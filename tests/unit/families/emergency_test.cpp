#include "support/sign_kinds.hpp"
#include "unit/checks.hpp"

namespace signgate::test::emergencies {

constexpr const char* messages = R"(messages:
  cake: {text: Cake, priority: high}
  tea: {text: Tea, priority: high}
  out: {text: EXIT, priority: emergency, when: {topic: fire}})";

std::vector<SignKind> kinds() {
  return of_every_family({{"inview-p44"},
                          {"inview-p44", "protocol: control"},
                          {"inview-p94"},
                          {"alpha-4000"},
                          {"alpha-classic"},
                          {"alpha-classic", "allow: [clear_memory]"}});
}

std::string wire_of(const std::string& model, int signs, bool is_all_listed) {
  std::string yaml = fmt::format(
      "x-all: &all\n  {}\nbuses: {{line: {{port: /dev/null, all_listed: "
      "{}}}}}\ndevices:\n",
      join(split(messages, '\n'), "\n  "), is_all_listed);
  for (int address = 1; address <= signs; ++address)
    yaml +=
        fmt::format("  s{0}: {{<<: *all, bus: line, model: {1}, address: {0}}}\n", address, model);
  return yaml;
}

bool all_show_exit(Rig& rig) {
  return std::ranges::all_of(rig.config().devices, [&](const config::Device& device) {
    return rig.pages(device.name) == Words{"EXIT"};
  });
}

TEST_CASE("emergency: nothing takes turns with it on any family, and all comes back after it") {
  for (const SignKind& kind : kinds()) {
    INFO(kind.name());
    Rig rig(kind.plant(messages));
    rig.run_for(1min);
    const Words before = rig.watch(30s);
    rig.publish("fire", "1");
    CHECK(rig.shows({"EXIT"}, "sign", 1500ms));
    rig.publish("sg/sign/cmd/show", R"({"text": "Lunch", "priority": "high", "ttl": 20})");
    CHECK(rig.watch(40s) == Words{"EXIT"});
    rig.restart(false);
    rig.run_for(5s);
    CHECK(rig.watch(20s) == Words{"EXIT"});
    rig.power("sign", true);
    CHECK(rig.shows({"EXIT"}, "sign", 70s));
    rig.publish("fire", "0");
    rig.run_for(1min);  // a classic Alpha that lost its layout erases its memory now
    CHECK(rig.watch(30s) == before);
    CHECK(rig.objections == Words{});
  }
}

TEST_CASE("emergency: an alarm or a notice may be one, and no lesser order ends it") {
  Rig rig(
      "alarms: {t: {topic: w, rows: [{bit: 0, text: Gas, priority: emergency}, {bit: 1, text: "
      "Jam}]}}\n" +
      Rig::one("inview-p44", "messages: {m: {each: t}}"));
  rig.run_for(5s);
  rig.publish("w", "3");
  CHECK(rig.shows({"Gas"}));
  CHECK(text_of(rig.command("shelve", R"({"alarm": "t/0", "ttl": 60})", "plant")["status"]) ==
        "rejected");
  CHECK(rig.watch(10s) == Words{"Gas"});

  rig.publish("w", "2");
  rig.command("show", R"({"text": "EXIT", "priority": "emergency"})");
  CHECK(outcome(rig.command("show", "Cake")) == "rejected not_allowed");
  for (const char* command : {"clear_queue", "sync_clock"})
    CHECK(outcome(rig.command(command)) == "rejected not_allowed");
  CHECK(rig.watch(10s) == Words{"EXIT"});
  rig.command("hide");
  CHECK(rig.shows({"Jam"}));
}

TEST_CASE("emergency: one broadcast serves a wire, and each sign then confirms it") {
  Rig rig(wire_of("inview-p44", 12, true));
  rig.run_for(1min);
  rig.frames.clear();
  rig.publish("fire", "1");
  CHECK(rig.run_until([&] { return all_show_exit(rig); }, 1s));
  rig.run_for(10s);
  CHECK(rig.frames_with("EXIT") == 1);
  int confirmed = 0;
  for (const mqtt::Message& message : rig.published) {
    const Json event = message.topic == "sg/plant/event" ? Json::parse(message.payload) : Json();
    if (event.is_object() && event["event"] == "shown" && event["name"] == "out" &&
        event["detail"] == "confirmed")
      ++confirmed;
  }
  CHECK(confirmed == 12);
  CHECK(rig.watch(20s, "s7") == Words{"EXIT"});
  rig.publish("fire", "0");
  CHECK(rig.shows({"Cake", "Tea"}, "s12", 20s));
  CHECK(rig.objections == Words{});
}

TEST_CASE("emergency: other families broadcast it too, but only with all_listed") {
  for (const std::string model : {"inview-p44", "alpha-classic", "titan"}) {
    for (const bool is_all_listed : {true, false}) {
      INFO(model, is_all_listed);
      Rig rig(wire_of(model, 4, is_all_listed));
      rig.run_for(1min);
      rig.frames.clear();
      rig.publish("fire", "1");
      CHECK(rig.run_until([&] { return all_show_exit(rig); }, 5s));
      CHECK((rig.frames_with("EXIT") < 4) == is_all_listed);
      CHECK(rig.watch(20s, "s3") == Words{"EXIT"});
      CHECK(rig.objections == Words{});
    }
  }
}

TEST_CASE("emergency: a sign that missed the broadcast gets it by itself") {
  Rig rig(wire_of("inview-p44", 4, true));
  rig.run_for(1min);
  rig.drop("s3").powered = false;
  rig.publish("fire", "1");
  CHECK(rig.shows({"EXIT"}, "s1", 1s));
  rig.drop("s3").powered = true;
  CHECK(rig.run_until([&] { return all_show_exit(rig); }, 5s));
}

TEST_CASE("emergency: it is as quick at any moment, through a start and the setting of clocks") {
  for (Duration moment = 0ms; moment < 40s; moment += 1370ms) {
    INFO(format_duration(moment));
    Rig rig(wire_of("inview-p44", 6, true));
    rig.run_for(moment);
    for (int count = 0; count < 20; ++count) rig.publish("sg/s2/cmd/read_queue", "{}");
    rig.publish("fire", "1");
    CHECK(rig.run_until([&] { return all_show_exit(rig); }, 1500ms));
    CHECK(!contains(rig.watch(15s, "s5"), "Cake"));
    CHECK(all_show_exit(rig));
    rig.publish("fire", "0");
    rig.run_for(20s);
    for (const config::Device& device : rig.config().devices)
      CHECK(!contains(rig.pages(device.name), "EXIT"));
  }
}

TEST_CASE("emergency: it takes an InView from another master's message, and gives it back") {
  Rig rig(Rig::one("inview-p44", messages));
  rig.run_for(20s);
  rig.command("download", R"({"slot": 5, "text": "Theirs", "priority": "high"})");
  rig.command("add", R"({"slot": 5})");
  CHECK(rig.shows({"Cake", "Tea", "Theirs"}));
  rig.publish("fire", "1");
  CHECK(rig.shows({"EXIT"}, "sign", 1s));
  rig.publish("fire", "0");
  CHECK(rig.shows({"Cake", "Tea", "Theirs"}));
}

TEST_CASE("emergency: no command calls up or overwrites the slot that held the last one") {
  Rig rig(wire_of("inview-p44", 2, true));
  rig.run_for(20s);
  rig.publish("fire", "1");
  rig.run_for(5s);
  REQUIRE(rig.inspect("s1")["queue"] == Json::array({222}));
  rig.publish("fire", "0");
  for (const char* command : {"trigger", "add"})
    CHECK(outcome(rig.command(command, R"({"slot": 222})", "s1")) == "rejected bad_argument");
  CHECK(outcome(rig.command("download", R"({"slot": 222, "text": "x"})", "s1")) ==
        "rejected bad_argument");
}

TEST_CASE("emergency: join, limit and a full notice board keep none off the sign") {
  const std::string table =
      "alarms: {t: {topic: w, rows: [{bit: 0, text: Gas, priority: emergency}, {bit: 1, text: "
      "Oil}, {bit: 2, text: Fire, priority: emergency}]}}\n";
  for (const std::string keys : {"limit: 1", "join: {}", "limit: 1, join: {}"}) {
    Rig rig(table + Rig::one("inview-p44", fmt::format("messages: {{m: {{each: t, {}}}}}", keys)));
    rig.publish("w", "7");
    CHECK_MESSAGE(rig.shows({"Gas", "Fire"}), keys);
    rig.publish("w", "2");
    CHECK_MESSAGE(rig.shows({"Oil"}), keys);
  }
  CHECK(mentions(
      join(errors_in(table + Rig::one("titan", "messages: {m: {each: t, priority: emergency}}"))),
      "to the table"));

  Rig rig(Rig::one("titan"));
  for (int count = 0; count < 1000; ++count)
    rig.command("show",
                dump({{"name", std::to_string(count)}, {"text", "Cake"}, {"from", "2030-01-01"}}));
  REQUIRE(outcome(rig.command("show", "Tea")) == "rejected queue_full");
  rig.command("show", R"({"text": "EXIT", "priority": "emergency"})");
  CHECK(rig.shows({"EXIT"}));
}

TEST_CASE("emergency: it is alone on a display that is declared in YAML") {
  for (const std::string model : {"jetfile", "led-485", "am03127"}) {
    INFO(model);
    Rig rig(Rig::one(model, messages));
    rig.run_for(10s);
    rig.publish("fire", "1");
    CHECK(rig.shows({"EXIT"}, "sign", 1500ms));
    CHECK(rig.watch(30s) == Words{"EXIT"});
    CHECK(rig.objections == Words{});
  }
}

TEST_CASE("emergency: a spent budget holds back routine words, but not its own") {
  const auto time_to_change = [](const std::string& priority) {
    Rig rig(Rig::one("inview-p44",
                     "downloads_per_day: 100\ntext_variables: off\nvariables: {way: {topic: way, "
                     "type: text}}\nmessages: {m: {text: '{way}', priority: " +
                         priority + "}}"));
    for (int count = 0; count < 200; ++count) {
      rig.publish("way", fmt::format("Door {}", count));
      rig.run_for(3s);
    }
    const TimePoint began = rig.now;
    rig.publish("way", "North");
    rig.shows({"North"}, "sign", 1min);
    return rig.now - began;
  };
  CHECK(time_to_change("low") > 10s);
  CHECK(time_to_change("emergency") < 5s);
}

}  // namespace signgate::test::emergencies
