#include "unit/checks.hpp"

namespace signgate::test::faults {

constexpr const char* press = R"(variables: {v: {topic: v}}
messages:
  run: {text: "V {v}"}
  drill: {text: DRILL, priority: high, when: manual})";

Words sign_models() { return {"inview-p44", "alpha-4000", "titan", "ald118"}; }

/// The sign has been right for a while.
std::unique_ptr<Rig> settled(const std::string& model, const std::string& keys = press,
                             const std::string& bus_keys = "") {
  auto rig = std::make_unique<Rig>(Rig::one(model, keys, bus_keys));
  rig->publish("v", "7");
  rig->run_for(15s);
  return rig;
}

TEST_CASE("a power cut between two polls is repaired, alarm texts included") {
  for (const std::string& model : sign_models()) {
    for (Duration phase = 0s; phase < 4s; phase += 700ms) {
      INFO(model);
      const auto rig = settled(model);
      rig->run_for(phase);
      rig->power("sign", true);
      CHECK(rig->shows({"V 7"}, "sign", model == "titan" ? 10100ms : 5000ms));
      rig->command("raise", R"({"message": "drill"})");
      CHECK(rig->pages() == Words{"DRILL"});
    }
  }
}

TEST_CASE(
    "a power cut is noticed within 5 s on a saturated wire, and on a sign that shows nothing") {
  std::string keys = "variables:\n";
  std::string text;
  for (int i = 0; i < 20; ++i) {
    keys += fmt::format("  v{0}: {{topic: v}}\n", i);
    text += fmt::format("{{v{}}}", i);
  }
  const auto busy = settled("inview-p44", keys + "messages: {run: {text: '" + text + "'}}");
  for (int i = 0; i < 1000; ++i) {
    busy->publish("v", std::to_string(i));
    busy->run_for(20ms);
    if (i == 750) busy->power("sign", true);
  }
  CHECK(busy->inspect()["stored_writes"] == 2);

  const auto idle = settled("inview-p44", "messages: {drill: {text: DRILL, when: manual}}");
  idle->power("sign", true);
  CHECK(idle->run_until([&] { return idle->logged("lost its contents"); }, 5s));
}

TEST_CASE("a write-only sign is repainted at its interval") {
  const auto rig = settled("inview-p44", "protocol: control\nrepaint_every: 20s\n"s + press);
  rig->power("sign", true);
  CHECK(rig->shows({"V 7"}, "sign", 21s));
  CHECK(rig->availability() == "unknown");
}

TEST_CASE("an echo is never a reply, declared or not, and the log names the setting") {
  Words models = sign_models();
  models.emplace_back("mitsubishi-alpha2");
  for (const std::string& model : models) {
    for (const char* declared : {"echo: true", "echo: false"}) {
      INFO(model, " ", declared);
      Rig rig(Rig::one(model, "", "baud: 9600, "s + declared));
      rig.wire("line").echo = true;
      rig.power("sign", false);
      CHECK(!rig.run_until([&] { return rig.availability() == "online"; }, 20s));
      rig.power("sign", true);
      rig.run_for(10s);
      CHECK(outcome(rig.command("info")) == "confirmed");
      CHECK(rig.logged("set 'echo: true'") == (declared == "echo: false"s));
      rig.power("sign", false);
      CHECK(rig.command(model == "inview-p44" ? "trigger" : "info",
                        model == "inview-p44" ? R"({"slot": 3})" : "{}")["status"] != "confirmed");
    }
  }
  Rig mistaken(Rig::one("inview-p44", "", "echo: true"));
  mistaken.wire("line").echo = false;
  CHECK(outcome(mistaken.command("trigger", R"({"slot": 3})")) == "confirmed");
  CHECK(mistaken.logged("remove 'echo: true'"));
}

TEST_CASE("a late reply is not credited to the next request") {
  // Both writes get the same reply. The first one's comes late, and the second never arrives.
  const auto rig = settled("inview-p44", "", "retries: 1");
  const Bytes first = ":011000000002040001";
  std::optional<Bytes> withheld;
  rig->tampering.reply = [&](const std::string&, Bytes& reply) {
    if (rig->frames_with(first) == 1) withheld = withheld.value_or("") + std::exchange(reply, {});
    return 0s;
  };
  rig->tampering.request = [&](const std::string&, const Bytes& request) {
    if (rig->frames_with(first) == 2 && !request.starts_with(first) && withheld) {
      rig->tampering.reply = [late = *std::exchange(withheld, std::nullopt)](const std::string&,
                                                                             Bytes& reply) mutable {
        reply.insert(0, std::exchange(late, {}));
        return 0s;
      };
    }
    return request.starts_with(":011000000002040002") ? "" : request;
  };
  rig->publish("sg/sign/cmd/write_variables", R"({"values": [1, 1]})");
  REQUIRE(rig->run_until([&] { return !rig->results.empty(); }));
  rig->publish("sg/sign/cmd/write_variables", R"({"values": [2, 2]})");
  rig->run_for(40s);
  REQUIRE(rig->results.size() == 2);
  CHECK(outcome(rig->results[0]) == "confirmed");
  CHECK(outcome(rig->results[1]) == "deferred");
  const auto retry = std::find_if(rig->frames.rbegin(), rig->frames.rend(), [&](const auto& frame) {
    return frame.bytes.starts_with(first);
  });
  CHECK(retry.base()->bytes.starts_with(":01030000"));
}

TEST_CASE("dead signs cost a neighbour under 5% of the wire, in every family that shares one") {
  for (const char* model : {"inview-p44", "titan", "ald118"}) {
    const auto frames_in_a_minute = [&](int dead) {
      std::string yaml = Rig::one(model, "address: 1\n"s + press);
      for (int i = 0; i < dead; ++i)
        yaml += fmt::format("  dead{}: {{bus: line, model: {}, address: {}}}\n", i, model, i + 2);
      Rig rig(yaml);
      for (int i = 0; i < dead; ++i) rig.power(fmt::format("dead{}", i), false);
      rig.publish("v", "1000");
      rig.run_for(20s);
      const std::uint64_t before = rig.plant().find("sign")->counters().frames;
      for (int i = 0; i < 12'000; ++i) {
        rig.publish("v", std::to_string(1000 + i % 1000));
        rig.run_for(5ms);
      }
      return static_cast<double>(rig.plant().find("sign")->counters().frames - before);
    };
    CHECK_MESSAGE(frames_in_a_minute(3) > 0.95 * frames_in_a_minute(0), model);
  }
}

TEST_CASE("a bus on which nobody answers is reopened, ever less often") {
  const auto rig = settled("inview-p44");
  rig->power("sign", false);
  rig->run_for(75s);
  CHECK(std::count(rig->log_lines.begin(), rig->log_lines.end(), "line: reopened") == 3);
  CHECK(std::count_if(rig->published.begin(), rig->published.end(),
                      [](const auto& message) { return message.payload == "offline"; }) == 1);
}

TEST_CASE("broker_lost shows after its grace, at the start too") {
  const auto rig = settled(
      "titan",
      "messages: {run: {text: Run}, cut: {text: NO DATA, priority: high, when: broker_lost}}");
  rig->broker.set_reachable(false);
  CHECK(!rig->shows({"NO DATA"}, "sign", 4900ms));
  CHECK(rig->shows({"NO DATA"}, "sign", 500ms));
  rig->restart(true);
  CHECK(rig->shows({"Run"}));
  CHECK(rig->shows({"NO DATA"}));
  rig->retained.clear();
  rig->broker.set_reachable(true);
  CHECK(rig->state()["text"] == "Run");
  CHECK(rig->availability() == "online");
}

TEST_CASE("a duplicate runs once; an id that is used again for another command does not make one") {
  const auto rig = settled("inview-p44");
  for (const char* name : {"raise", "raise", "lower", "raise"})
    rig->publish("sg/sign/cmd/"s + name, R"({"id": "hmi", "message": "drill"})");
  rig->run_for(5s);
  CHECK(rig->results.size() == 3);
  CHECK(rig->pages() == Words{"DRILL"});
}

TEST_CASE("a repeated command is new once another has undone it, by whatever way that came") {
  const std::string drill = R"({"id": "A", "message": "drill"})";
  const std::pair<const char*, const char*> undoings[] = {
      {"sg/sign/cmd/lower", R"({"id": "B", "message": "drill"})"},
      {"sg/all/cmd/lower", R"({"message": "drill"})"},
      {"sg/sign/set/alarm/drill", "false"}};
  for (const auto& [topic, payload] : undoings) {
    Rig rig(Rig::one("titan", press) + "groups: {all: [sign]}");
    rig.command("raise", drill);
    rig.publish(topic, payload);
    rig.publish("sg/sign/cmd/raise", drill);
    rig.run_for(5s);
    CHECK(rig.results.size() == 3);
    CHECK(rig.pages() == Words{"DRILL"});
  }
  Rig rig(Rig::one("titan", press));
  for (int round = 0; round < 2; ++round) {
    rig.publish("sg/sign/cmd/raise", drill);
    rig.publish("sg/sign/cmd/show", R"({"id": "B", "text": "Note"})");
    rig.publish("sg/sign/cmd/beep", R"({"id": "C"})");
    rig.run_for(5s);
  }
  CHECK(rig.results.size() == 3);
}

TEST_CASE("a reply that came while the gateway was held up is no timeout") {
  for (const std::string& model : sign_models()) {
    const auto rig = settled(model, press, "baud: 9600, retries: 0");
    for (int value = 10; value < 40; ++value) {
      const std::size_t frames = rig->frames.size();
      rig->publish("v", std::to_string(value));
      REQUIRE(rig->run_until([&] { return rig->frames.size() > frames; }));
      rig->stall(1s);
      rig->run_for(1200ms);
    }
    CHECK(rig->plant().lines().front()->scheduler().counters().timeouts == 0);
  }
}

TEST_CASE("under a flood of any command for one sign, its neighbour's value waits under a second") {
  for (const char* command : {"read_queue", "read_variables", "show"}) {
    INFO(std::string(command));
    Rig rig(Rig::one("inview-p44", "sync_clock: off\n"s + press) +
            "  busy: {bus: line, model: inview-p44, address: 2, sync_clock: off}");
    rig.publish("v", "0");
    rig.run_for(10s);
    int value = 0;
    TimePoint since = rig.now;
    for (int i = 0; i < 1500; ++i) {
      rig.publish("sg/busy/cmd/"s + command, command == "show"s ? std::to_string(i) : "");
      if (rig.pages() == Words{fmt::format("V {}", value)}) {
        rig.publish("v", std::to_string(++value));
        since = rig.now;
      }
      rig.run_for(20ms);
      REQUIRE(rig.now - since <= 1s);
    }
  }
}

TEST_CASE("a restart neither blinks nor reloads a sign that is right") {
  for (const std::string& model : sign_models()) {
    for (const bool cleanly : {true, false}) {
      INFO(model);
      const auto rig = settled(model);
      rig->command("show", R"({"markup": "Note {v}", "ttl": 60})");
      rig->run_for(1s);
      const Json before = rig->inspect();
      rig->restart(cleanly);
      CHECK(!rig->run_until([&] { return rig->pages() != Words{"Note 7"}; }, 50s));
      CHECK(rig->inspect()["stored_writes"] == before["stored_writes"]);
      CHECK(rig->inspect()["clock_sets"] == before.value("clock_sets", Json()));
      CHECK(rig->shows({"V 7"}));
    }
  }
}

TEST_CASE("a command is on disk before its result, and a failing disk is owned up to") {
  const auto rig = settled("titan");
  rig->storage.latency = 2s;
  CHECK(!rig->command("raise", R"({"message": "drill"})").contains("data"));
  rig->restart(false);
  rig->power("sign", true);
  CHECK(rig->shows({"DRILL"}));

  rig->storage.error = "disk full";
  CHECK(rig->command("lower", R"({"message": "drill"})")["data"]["stored"] == false);
  CHECK(rig->pages() == Words{"V 7"});
  rig->storage.error = "";
  rig->run_for(15s);
  rig->restart(false);
  CHECK(!rig->shows({"DRILL"}));
}

TEST_CASE("fast values and flapping alarms are stored gently") {
  const auto rig =
      settled("titan", "variables: {v: {topic: v}}\nmessages: {m: {text: x, when: {topic: flap}}}");
  for (const auto& [topic, most_writes] : {std::pair("v", 7), std::pair("flap", 70)}) {
    const int before = rig->storage.writes;
    for (int i = 0; i < 600; ++i) {
      rig->publish(topic, std::to_string(i % 2));
      rig->run_for(100ms);
    }
    CHECK(rig->storage.writes - before <= most_writes);
  }
}

TEST_CASE("a value ages across a restart and a retained replay, whatever the system clock does") {
  const auto rig = settled(
      "titan", "variables: {v: {topic: v, stale_after: 60s}}\nmessages: {run: {text: 'V {v}'}}");
  rig->publish("v", "7", true);
  rig->run_for(15s);
  rig->restart(true, 20s);
  CHECK(!rig->shows({"V --"}, "sign", 24s));
  CHECK(rig->shows({"V --"}, "sign", 2s));
  rig->publish("v", "7");
  CHECK(rig->shows({"V 7"}));
  rig->wall_offset += 1000h;
  CHECK(!rig->shows({"V --"}, "sign", 10s));
  rig->wall_offset -= 2000h;
  CHECK(!rig->shows({"V --"}, "sign", 10s));
  rig->restart(false);
  CHECK(!rig->shows({"V --"}, "sign", 10s));
  // A clock that was set back while the gateway was down leaves the age unknown.
  rig->run_for(11s);
  rig->wall_offset -= 1h;
  rig->restart(false);
  CHECK(rig->shows({"V --"}, "sign", 2s));
}

TEST_CASE("damaged stored state is reported, and the device runs") {
  for (const char* key : {"device/sign", R"(signal/["topic","v",""])", "signal/["}) {
    for (const char* damage :
         {"", "[]", R"({"raised": {}, "notices": {"show": 5}, "text": 5})",
          R"({"raised": {}, "notices": {}, "model": "inview-p44", "driver": {"partition": 1}})"}) {
      const auto rig = settled("inview-p44");
      rig->storage.documents[key] = damage;
      rig->restart(false);
      CHECK(rig->logged("stored state is damaged"));
      CHECK(!rig->shows({}, "sign", 3s));
      CHECK(rig->pages() == Words{mentions(key, "topic") ? "V --" : "V 7"});
    }
  }
}

TEST_CASE("one-shot commands expire and never run late") {
  const auto rig = settled("titan", "allow: raw", "response_timeout: 1s");
  for (int i = 0; i < 40; ++i) rig->publish("sg/sign/cmd/raw", R"({"hex": "7A7A"})");
  rig->run_for(2min);
  REQUIRE(rig->results.size() == 40);
  const auto sent = std::count_if(rig->results.begin(), rig->results.end(),
                                  [](const Json& result) { return result["status"] == "sent"; });
  CHECK(outcome(rig->results.at(30)) == "rejected expired");
  CHECK(rig->frames_with("zz") == sent);
}

}  // namespace signgate::test::faults
