// InViews that share their wire, or their sign, with others.
#include "families/alpha_industrial/codec.hpp"
#include "unit/checks.hpp"

namespace signgate::test::inview_bus {

std::string signs(int count, const std::string& keys) {
  std::string yaml = "buses: {line: {port: /dev/null}}\ndevices:";
  for (int i = 1; i <= count; ++i) {
    yaml += fmt::format(
        "\n  s{0}: {{bus: line, model: inview-p44, address: {0}, {1}variables: {{v: {{topic: "
        "v}}}}, messages: {{run: {{text: 'S{0} {{v}}'}}, jam: {{text: JAM {0}, priority: high, "
        "when: {{topic: jam{0}}}}}}}}}",
        i, keys);
  }
  return yaml;
}

/// One sign whose 60 values change faster than the wire can carry them.
class FullWire {
 public:
  explicit FullWire(const std::string& keys) : rig(plant(keys)) { flood_for(5s); }

  void flood_for(Duration time) {
    for (const TimePoint end = rig.now + time; rig.now < end; rig.run_for(250ms)) {
      ++value_;
      for (int n = 0; n < 60; ++n) rig.set(fmt::format("v{}", n), std::to_string(value_));
    }
  }

  Rig rig;

 private:
  static std::string plant(const std::string& keys) {
    Words variables{"scrap: {register: 80}"};
    for (int n = 0; n < 60; ++n) variables.push_back(fmt::format("v{0}: {{register: {0}}}", n));
    return Rig::one("inview-p44", keys + "variables: {" + join(variables) +
                                      "}\nmessages: {run: {text: Running}}");
  }

  int value_ = 0;
};

TEST_CASE("inview: checks take under 1.5% of a full wire") {
  FullWire wire("");
  std::vector<Rig::Frame>& frames = wire.rig.frames;
  frames.clear();
  wire.flood_for(20s);
  Duration checking{};
  for (std::size_t i = 1; i < frames.size(); ++i) {
    if (frames[i - 1].bytes.starts_with(":0103")) checking += frames[i].at - frames[i - 1].at;
  }
  CHECK(checking < 300ms);
}

TEST_CASE("inview: on a full wire, a power loss at any moment is mended within 5 s") {
  for (const char* keys : {"", "witness: off\n"}) {
    // Through a whole round of checks, one of which reads back a 0.
    for (Duration moment = 0s; moment < 17s; moment += 1500ms) {
      INFO(keys, to_seconds(moment));
      FullWire wire(keys);
      wire.rig.set("scrap", "0");
      wire.flood_for(12s + moment);
      wire.rig.drop("sign").simulator->power_cycle(wire.rig.now);
      wire.flood_for(5s);
      CHECK(wire.rig.pages() == Words{"Running"});
    }
  }
}

TEST_CASE("inview: a power loss amid many downloads lets no false zero stand") {
  Words messages;
  for (int n = 0; n < 8; ++n) messages.push_back(fmt::format("m{0}: {{text: '{0} [{{v}}]'}}", n));
  for (const bool is_reloading : {false, true}) {
    for (Duration moment = 1s; moment < 4s; moment += 370ms) {
      INFO(is_reloading, to_seconds(moment));
      Rig rig(Rig::one("inview-p44", "variables: {v: {}}\nmessages: {" + join(messages) + "}"));
      rig.set("v", "777");
      if (is_reloading) {
        rig.run_for(10s);
        rig.drop("sign").simulator->power_cycle(rig.now);
      }
      rig.run_for(moment);
      rig.drop("sign").simulator->power_cycle(rig.now);
      // One download may be on its way already, and the sign is asked after its pause.
      rig.run_for(700ms);
      CHECK(!rig.run_until([&] { return mentions(join(rig.pages()), "[0]"); }, 8s));
      CHECK(rig.pages().size() == messages.size());
    }
  }
}

TEST_CASE("inview: a packet names its sign in both places, and each sign has slots of its own") {
  Rig rig(signs(2, ""));
  for (const char* sign : {"s1", "s2"}) rig.switch_on({"goes_by_packet_address"}, sign);
  rig.publish("v", "1");
  rig.run_for(5s);
  rig.publish("jam2", "1");
  CHECK(rig.watch(10s, "s1") == Words{"S1 1"});
  CHECK(rig.pages("s2") == Words{"JAM 2"});
  CHECK(rig.frames_with(":01010064\001Z01\002A01B9") == 1);
  CHECK(rig.frames_with(":02010064\001Z02\002A21AC") == 1);
}

TEST_CASE("inview: a download that reaches the wrong sign replaces none of its words") {
  for (const char* quirk : {"takes_every_download", "download_only_as_broadcast"}) {
    const bool has_key = quirk[0] == 'd';
    Rig rig(signs(2, has_key ? "download_address: broadcast, " : ""));
    for (const char* sign : {"s1", "s2"}) rig.switch_on({quirk}, sign);
    rig.publish("v", "1");
    rig.publish("jam1", "1");
    rig.run_for(10s);
    rig.publish("jam2", "1");
    rig.run_for(600ms);
    CHECK(rig.watch(10s, "s1") == Words{"JAM 1"});
    rig.publish("jam1", "0");
    rig.run_for(1s);
    CHECK(rig.watch(10s, "s1") == Words{"S1 1"});
    CHECK(rig.pages("s2") == Words{"JAM 2"});
    CHECK(rig.logged("signgate verify") == !has_key);
  }
  CHECK(mentions(join(errors_in(signs(2, "download_address: broadcast, last_slot: 444, "))),
                 "would overwrite slot"));
}

TEST_CASE("inview: beside other signs, the gateway never broadcasts a text by itself") {
  Rig rig(signs(2, ""));
  rig.switch_on({"download_only_as_broadcast"}, "s2");
  rig.publish("v", "1");
  rig.run_for(5s);
  rig.publish("jam2", "1");
  CHECK(rig.watch(3min, "s1") == Words{"S1 1"});
  CHECK(rig.state("s2")["evidence"] == "sent");
  CHECK(mentions(rig.state("s2")["last_error"]["message"], "signgate verify"));
}

TEST_CASE("inview: a PLC on the second port may add and remove entries of its own") {
  Rig rig(signs(1, ""));
  rig.run_for(5s);
  const Json writes = rig.inspect("s1")["stored_writes"];
  for (const char* frame : {"\0249\\2\\1\r", "\0249\\3\\1\r", "\0248\\2\\1\r", "\0248\\3\\1\r"}) {
    rig.wire("line").send(frame, rig.now);
    rig.run_for(10s);
    CHECK(rig.state("s1")["showing"].size() == rig.inspect("s1")["queue"].size());
  }
  CHECK(rig.inspect("s1")["stored_writes"] == writes);
  CHECK(!rig.logged("lost"));
}

TEST_CASE("inview: a PLC that keeps clearing the queue does not have the sign loaded without end") {
  Rig rig(signs(1, ""));
  for (int i = 0; i < 120; ++i) {
    rig.run_for(5s);
    CHECK(rig.pages("s1") == Words{"S1 --"});
    rig.wire("line").send("\024-1\\3\\1\r", rig.now);
  }
  CHECK(rig.inspect("s1")["stored_writes"] < 130);
}

TEST_CASE("inview: a PLC that writes the witness does not have the sign loaded without end") {
  Rig rig(signs(1, ""));
  for (int i = 0; i < 60; ++i) {
    rig.run_for(10s);
    rig.wire("line").send(":01060063000096\r\n", rig.now);
  }
  CHECK(rig.inspect("s1")["stored_writes"] < 6);
  CHECK(rig.logged("somebody else writes register 99"));
  rig.power("s1", true);
  CHECK(rig.shows({"S1 --"}, "s1"));
}

TEST_CASE("inview: a sign that the file does not list keeps nothing of a trial broadcast") {
  Rig rig(signs(1, ""));
  rig.switch_on({"download_not_queued"}, "s1");
  rig.run_for(1min);
  CHECK(rig.frames_with(":FF010064\001Z00\002A") > 0);
  CHECK(rig.frames_with(":FF06006501BA") == rig.frames_with(":FF010064\001Z00\002A"));
}

TEST_CASE(
    "inview: a broadcast download may share no slot, whichever sign comes first in the file") {
  const std::string messages = "model: inview-p44, bus: line, messages: {m: {text: A, slot: 5}}";
  for (const bool first : {true, false}) {
    const auto errors = errors_in(fmt::format(
        "buses: {{line: {{port: /dev/null}}}}\ndevices:\n  a: {{{0}, address: 1, download_address: "
        "{1}}}\n  b: {{{0}, address: 2, download_address: {2}}}",
        messages, first ? "broadcast" : "both", first ? "both" : "broadcast"));
    CHECK(mentions(join(errors), "would overwrite slot 5"));
  }
}

TEST_CASE("inview: an echo in which noise has changed a letter's case acknowledges nothing") {
  const bus::Matcher match = alpha_industrial::modbus::reply_to(":010600010055A3\r\n");
  CHECK(match(":010600010055a3\r\n").verdict == bus::Match::Verdict::incomplete);
  CHECK(match(":010600010055A3\r\n").verdict == bus::Match::Verdict::reply);
}

TEST_CASE("inview: the clock waits for the end of an alarm that does not show it") {
  Rig rig(Rig::one(
      "inview-p44",
      "messages: {m: {text: '<time>'}, jam: {text: JAM, priority: high, when: {topic: jam}}}"));
  rig.run_for(20s);
  rig.publish("jam", "1");
  rig.run_for(1s);
  rig.wall_offset += 1h;
  CHECK(rig.watch(3min) == Words{"JAM"});
  rig.publish("jam", "0");
  CHECK(rig.shows({"13:03"}));
}

TEST_CASE("inview: a clock is set only where a text may show it, or the file asks") {
  for (const auto& [keys, sets] :
       {std::pair("messages: {m: {text: Hi}}", false),
        std::pair("messages: {m: {text: '<time>', when: manual}}", true),
        std::pair("messages: {m: {slot: 1}}", true), std::pair("sync_clock: 24h", true),
        std::pair("sync_clock: off\nmessages: {m: {slot: 1}}", false),
        std::pair("bindings: [{topic: t, command: trigger, args: {slot: $value}}]", true)}) {
    Rig rig(Rig::one("inview-p44", keys));
    rig.run_for(3min);
    const std::string story = keys;
    CHECK_MESSAGE((rig.inspect()["clock_sets"] > 0) == sets, story);
  }
  Rig rig(Rig::one("inview-p44"));
  rig.command("show", R"({"markup": "<time>"})");
  CHECK(rig.shows({"12:00"}));
}

TEST_CASE(
    "inview: eight signs start and set their clocks in turn, with values and alarms between") {
  for (Duration phase = 0s; phase < 30s; phase += 1700ms) {
    Rig rig(signs(8, "sync_clock: 24h, "));
    const TimePoint began = rig.now;
    std::map<std::string, std::pair<std::string, TimePoint>> last_change;
    Duration longest_still{};
    std::optional<TimePoint> raised;
    std::optional<TimePoint> shown;
    const auto watch = [&] {
      int clock_pages = 0;
      for (int i = 1; i <= 8; ++i) {
        const std::string name = fmt::format("s{}", i);
        for (const std::string& page : rig.pages(name)) {
          clock_pages += page.starts_with("20") ? 1 : 0;
          if (page == "JAM 1") shown = shown.value_or(rig.now);
          if (i == 1 || page[0] != 'S' || last_change[name].first == page) continue;
          if (!last_change[name].first.empty())
            longest_still = std::max(longest_still, rig.now - last_change[name].second);
          last_change[name] = {page, rig.now};
        }
      }
      if (clock_pages > 1) FAIL_CHECK("two clocks are being set");
      if (!raised && rig.now >= began + phase && !rig.inspect("s1")["slots"].empty()) {
        rig.publish("jam1", "1");
        raised = rig.now;
      }
      return false;
    };
    for (int second = 0; second < 40; ++second) {
      rig.run_until(watch, 1s);
      rig.publish("v", std::to_string(second));
    }
    INFO(to_seconds(phase));
    CHECK(to_seconds(shown.value() - raised.value()) <= 0.6);
    CHECK(to_seconds(longest_still) < 2.5);
    CHECK(rig.inspect("s8")["clock_sets"] == 1);
  }
}

}  // namespace signgate::test::inview_bus
