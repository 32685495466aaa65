#include "unit/checks.hpp"

namespace signgate::test::alarm_signs {

constexpr std::array families{
    "inview-p44",          "alpha-4000", "inview-p42\nprotocol: control",     "titan",
    "ald118\nsize: 160x8", "betabrite",  "alpha-classic\nallow: clear_memory"};

struct Floor : Rig {
  static std::string file(const std::string& family, const std::string& message,
                          const std::string& rows) {
    const std::size_t end = std::min(family.find('\n'), family.size());
    return "alarms: {faults: {topic: 'f/{m}', rows: [" + rows + "]}}\n" +
           one(family.substr(0, end), "messages: {run: {text: Run}, faults: {each: faults, " +
                                          message + "}}" + family.substr(end));
  }
  explicit Floor(const std::string& family, const std::string& message = "text: '{m}'",
                 const std::string& rows = "{bit: 0, text: Jam}")
      : Rig(file(family, message, rows)) {
    run_for(30s);
    REQUIRE(pages() == Words{"Run"});
  }
  void set_off(const std::string& machine, const std::string& word = "1") {
    publish("f/" + machine, word);
  }
  bool comes_up(const std::string& text, Duration limit) {
    return run_until([&] { return contains(pages(), text); }, limit);
  }

  /// The texts of a sign that holds one, in the order in which they come.
  Words sequence(Duration duration) {
    Words texts;
    run_until(
        [&] {
          if (texts.empty() || texts.back() != join(pages())) texts.push_back(join(pages()));
          return false;
        },
        duration);
    return texts;
  }
};

TEST_CASE("alarms come and go on every family, and nothing else shows on the way") {
  for (const std::string family : families) {
    INFO(family);
    Floor floor(family);
    for (const char* machine : {"A", "B", "C", "D"}) floor.set_off(machine);
    Words seen = floor.watch(30s);
    std::erase(seen, "");
    CHECK(seen == Words{"A", "B", "C", "D", "Run"});
    CHECK(floor.state()["active"] ==
          Json{"run", "faults/A/0", "faults/B/0", "faults/C/0", "faults/D/0"});
    const Json writes = floor.inspect()["stored_writes"];
    CHECK(floor.watch(13s) == Words{"A", "B", "C", "D"});
    if (!mentions(family, "control")) CHECK(floor.inspect()["stored_writes"] == writes);
    for (const char* machine : {"A", "C"}) floor.set_off(machine, "0");
    floor.run_for(2s);
    CHECK(floor.watch(10s) == Words{"B", "D"});
    for (const char* machine : {"B", "D"}) floor.set_off(machine, "0");
    CHECK(floor.shows({"Run"}, "sign", 2s));
    CHECK(floor.objections.empty());
  }
}

TEST_CASE("a new alarm shows next, and a short one once, on every family") {
  for (const std::string family : families) {
    INFO(family);
    Floor floor(family);
    for (const char* word : {"1", "0"}) floor.set_off("Pulse", word);
    CHECK(floor.shows({"Pulse"}, "sign", 2s));
    CHECK(floor.watch(1500ms) == Words{"Pulse"});
    CHECK(floor.shows({"Run"}, "sign", 3s));
    for (int machine = 0; machine < 30; ++machine) floor.set_off(fmt::format("M{}", machine));
    floor.run_for(40s);
    for (const char* word : {"1", "0"}) floor.set_off("Pulse", word);
    CHECK(floor.shows({"Pulse"}, "sign", 4s));
    floor.run_for(8s);
    CHECK(!contains(floor.watch(20s), "Pulse"));
  }
}

TEST_CASE("on a wire that loses frames, words that were replaced long ago do not come up") {
  for (Duration replaced_after = 1s; replaced_after < 50s; replaced_after += 1s) {
    INFO(to_seconds(replaced_after));
    Rig rig("alarms: {faults: {topic: 'f/{m}', rows: [{bit: 0, text: Jam}]}}\n" +
            Rig::one("ald118", "messages: {list: {each: faults, text: Old, acknowledged: New}}"));
    rig.tampering.request = [frames = 0](const std::string&, const Bytes& request) mutable {
      ++frames;
      return frames % 3 == 0 ? request : Bytes();
    };
    rig.publish("f/A", "1");
    rig.run_for(replaced_after);
    rig.publish("sg/plant/cmd/ack", R"({"all": true})");
    rig.run_for(3s);
    const bool was_up = contains(rig.pages(), "Old");
    CHECK(contains(rig.watch(60s), "Old") == was_up);
    CHECK(rig.pages() == Words{"New"});
  }
}

TEST_CASE("an alarm for many signs on one wire reaches the first as soon as it would alone") {
  const auto time_with = [](int signs) {
    std::string file = Floor::file("inview-p44", "text: '{m}'", "{bit: 0, text: Jam}");
    for (int address = 2; address <= signs; ++address)
      file += fmt::format(
          "  s{0}: {{bus: line, model: inview-p44, address: {0}, messages: {{m: {{each: faults, "
          "text: A}}}}}}\n",
          address);
    Rig rig(file);
    rig.run_for(30s);
    const TimePoint raised = rig.now;
    rig.publish("f/A", "1");
    REQUIRE(rig.run_until([&] { return rig.frames_with("A\x04") > 0; }));
    return rig.now - raised;
  };
  CHECK(time_with(10) < time_with(1) + 60ms);
}

TEST_CASE("alarms that have ended do not keep an active one waiting") {
  for (const std::string family : families) {
    INFO(family);
    Floor floor(family);
    for (int machine = 0; machine < 7; ++machine) {
      floor.set_off(fmt::format("M{}", machine));
      floor.run_for(100ms);
      floor.set_off(fmt::format("M{}", machine), "0");
    }
    floor.set_off("Fire");
    CHECK(floor.comes_up("Fire", 4s));
  }
}

TEST_CASE("more alarms than a sign holds all get their turn, though one chatters") {
  for (const std::string family : families) {
    for (const bool chatters : {false, true}) {
      INFO(family, " chatters: ", chatters);
      Floor floor(family + "\nrotate_every: 1s");
      std::set<std::string> unseen;
      for (int machine = 0; machine < 70; ++machine)
        floor.set_off(*unseen.insert(fmt::format("M{}", machine)).first);
      for (int step = 0; step < 200 && !unseen.empty(); ++step) {
        if (chatters) floor.set_off("Chatter", step % 2 == 0 ? "1" : "0");
        for (const std::string& text : floor.watch(1300ms)) unseen.erase(text);
      }
      CHECK(Words(unseen.begin(), unseen.end()) == Words{});
      for (int machine = 0; machine < 70; ++machine)
        floor.set_off(fmt::format("M{}", machine), "0");
      floor.set_off("Chatter", "0");
      CHECK(floor.shows({"Run"}, "sign", 11s));
    }
  }
}

TEST_CASE("their turns keep within a sign's budget of downloads") {
  Floor floor("inview-p44\ndownloads_per_day: 300\nalarm_pages: 2\nrotate_every: 1s");
  for (int machine = 0; machine < 9; ++machine) floor.set_off(fmt::format("M{}", machine));
  floor.run_for(10min);
  CHECK(floor.inspect()["stored_writes"] < 40);
  floor.set_off("New");
  CHECK(floor.comes_up("New", 1s));
}

TEST_CASE("the order, the place in the list, and the priorities") {
  const std::string rows = "{bit: 0, text: Jam}, {bit: 1, text: Oil, priority: medium}";
  for (const std::string order : {"oldest", "newest"}) {
    Floor floor("titan", "text: '{index} of {count} {m}', order: " + order, rows);
    floor.set_off("Low", "2");
    for (const char* machine : {"A", "B", "C"}) {
      floor.set_off(machine);
      floor.run_for(20s);
    }
    const Words round = order == "oldest" ? Words{"1 of 4 A", "2 of 4 B", "3 of 4 C"}
                                          : Words{"1 of 4 C", "2 of 4 B", "3 of 4 A"};
    REQUIRE(floor.shows({round[2]}));
    REQUIRE(floor.shows({round[0]}));
    CHECK(floor.sequence(8s) == round);
    for (const char* machine : {"A", "B", "C"}) floor.set_off(machine, "0");
    CHECK(floor.shows({"1 of 1 Low"}, "sign", 1s));
  }
}

TEST_CASE("an age keeps up, and columns and variables fill the text, on every family") {
  for (const std::string family : families) {
    INFO(family);
    Floor floor(family, "text: '{Call No} {age}'", "{bit: 0, text: Jam, call no: 42}");
    floor.set_off("A");
    CHECK(floor.shows({"42 0 min"}, "sign", 2s));
    floor.run_for(57s);
    CHECK(floor.shows({"42 1 min"}, "sign", 5s));
    floor.restart(true, 5min);
    CHECK(floor.shows({"42 6 min"}));
  }
  Floor floor("titan\nvariables: {oil: {}}", "text: '{oil} {age} {since}'");
  floor.set("oil", "7");
  const LocalTime time = local_time(floor.plant().wall_time());
  floor.set_off("A");
  floor.restart(true, 3h);
  CHECK(floor.shows({fmt::format("7 3 h {:02}:{:02}", time.hour, time.minute)}));
}

TEST_CASE("zones, other texts, first-out and a condition choose what a message lists") {
  const std::string rows =
      "{bit: 0, text: Jam, zone: press}, {bit: 1, text: Oil, zone: press care}, {bit: 2, text: "
      "Air, zone: yard}";
  const std::map<std::string, Words> table{
      {"zone: [care, yard]", {"A: Air", "A: Oil"}},
      {"text: '{text}', acknowledged: hide", {"Air", "Oil"}},
      {"text: '{text}', acknowledged: '({text})', first_out: '1st {text}'",
       {"(Jam)", "1st Oil", "Air"}},
      {"text: '{text}', first_out: only", {"Oil"}},
      {"text: '{text}', zone: yard, first_out: only", {"Air"}},
      {"text: '{text}', zone: yard, priority: low", {"Air", "Run"}},
      {"text: '{text}', zone: yard}, second: {each: faults, zone: yard, text: '{id}'",
       {"Air", "faults/A/2"}},
      {"when: {topic: shift}", {"Run"}}};
  for (const auto& entry : table) {
    INFO(entry.first);
    Floor floor("inview-p44", entry.first, rows);
    for (const char* word : {"2", "7"}) floor.set_off("A", word);
    floor.command("ack", R"({"alarm": "faults/A/0"})", "plant");
    floor.run_for(12s);
    CHECK(floor.watch(10s) == entry.second);
  }
}

TEST_CASE("a long text wraps where that is enough, and else scrolls") {
  const std::string rows =
      "{bit: 0, text: Hydraulic oil pressure too low}, {bit: 1, text: The hydraulic oil pressure "
      "of the main press is much too low}";
  for (const std::string family : families) {
    INFO(family);
    Floor floor(family, "text: '{text}'", rows);
    const device::Simulator& sign = *floor.drop("sign").simulator;
    for (const char* word : {"1", "2"}) {
      floor.set_off("A", word);
      floor.run_for(30s);
      const text::Markup page = sign.pages(floor.now).at(0);
      CHECK(text::overflows_in(page, sign.panel()) == Words{});
      CHECK(text::plain_text(page).ends_with("low"));
      if (family == "alpha-4000") CHECK(page.lines.size() == (word == "1"s ? 2 : 1));
    }
  }
}

TEST_CASE("a row's slot is queued where a sign has slots, and its text is shown elsewhere") {
  const std::string rows = "{bit: 0, text: Jam, slot: 443}";
  Floor inview("inview-p44", "text: '{text}'", rows);
  const Json writes = inview.inspect()["stored_writes"];
  inview.set_off("A");
  inview.run_for(5s);
  CHECK(inview.inspect()["queue"] == Json{443});
  CHECK(inview.inspect()["stored_writes"] == writes);
  CHECK(inview.state()["showing"] == Json{"faults/A/0"});
  inview.command("show", "Note");
  CHECK(inview.frames_with("A21BB") == 0);  // slot 443 is not the gateway's to write
  inview.command("hide");
  inview.set_off("A", "0");
  CHECK(inview.shows({"Run"}, "sign", 2s));
  for (const auto& [family, keys] :
       {std::pair("titan", ""), std::pair("inview-p44", ", slots: false")}) {
    Floor other(family, "text: '{text}'"s + keys, rows);
    other.set_off("A");
    CHECK(other.shows({"Jam"}));
  }
}

TEST_CASE("the history has when each alarm was on a sign, and on what evidence") {
  for (const std::string family : families) {
    INFO(family);
    Floor floor(family);
    for (const char* machine : {"A", "B", "C"}) floor.set_off(machine);
    floor.run_for(40s);
    floor.set_off("B", "0");
    floor.run_for(5s);
    floor.plug("line", false);
    floor.run_for(1s);
    std::map<std::string, Words> stories;
    for (const mqtt::Message& message : floor.published) {
      const Json event =
          message.topic == "sg/plant/event" ? Json::parse(message.payload) : Json::object();
      if (event.contains("device"))
        stories[event.value("text", "")].push_back(text_of(event["event"]) + " " +
                                                   event.value("detail", ""));
    }
    const std::string evidence = mentions(family, "control") ? "sent" : "confirmed";
    for (const char* machine : {"A", "B", "C"}) {
      Words& story = stories[machine];
      if (evidence != "sent" && story.at(0) == "shown sent") story.erase(story.begin());
      CHECK(story ==
            Words{"shown " + evidence, "removed " + (machine == "B"s ? evidence : "unknown")});
    }
    CHECK(stories[""].back() == "offline ");
  }
}

}  // namespace signgate::test::alarm_signs
