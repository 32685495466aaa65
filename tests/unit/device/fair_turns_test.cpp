#include "support/dice.hpp"
#include "support/sign_kinds.hpp"
#include "unit/checks.hpp"

// The manual's promise of turns and of wear, as seen on the simulated signs.
namespace signgate::test::fair_turns {

std::vector<SignKind> sign_kinds() {
  return of_every_family({{"inview-p44"},
                          {"inview-p44", "protocol: control"},
                          {"inview-p42", "protocol: control"},
                          {"alpha-4000"},
                          {"alpha-classic"},
                          {"alpha-classic", "allow: clear_memory"},
                          {"betabrite"},
                          {"betabrite", "allow: clear_memory"}});
}

std::string plant(const SignKind& kind, const std::string& text = "{m}") {
  return "alarms: {faults: {topic: 'f/{m}', rows: [{bit: 0, text: Jam}]}}\n" +
         kind.plant(fmt::format(R"(variables: {{v: {{topic: v, type: text}}}}
messages:
  run: {{text: Run}}
  door: {{text: Door, priority: high, when: {{topic: door}}}}
  flap: {{text: Flap, priority: high, when: {{topic: flap}}}}
  faults: {{each: faults, text: '{}'}})",
                                text));
}

/// Finds the longest that any of some texts has waited for a whole turn.
struct Stopwatch {
  Stopwatch(Rig& rig, const Words& texts, Duration turn) : rig(rig), turn(turn) {
    for (const std::string& text : texts) watches[text] = {rig.now};
  }

  void run_for(Duration duration) {
    constexpr Duration tick = 100ms;
    for (const TimePoint end = rig.now + duration; rig.now < end; rig.run_for(tick)) {
      const Words face = rig.pages();
      holds_several = holds_several || face.size() > 1;
      for (auto& [text, watch] : watches) {
        if (contains(face, text)) watch.shown += tick / std::ssize(face);
        if (!contains(face, text) && !holds_several) watch.shown = {};
        if (watch.shown >= turn - tick) watch = {rig.now};
        longest = std::max(longest, rig.now - watch.last_turn);
      }
    }
  }

  struct Watch {
    TimePoint last_turn;
    Duration shown{};
  };
  Rig& rig;
  Duration turn;
  std::map<std::string, Watch> watches;
  bool holds_several = false;
  Duration longest{};
};

TEST_CASE("on every family, two bits that toggle keep no steady alarm from its turn") {
  for (const SignKind& kind : sign_kinds()) {
    INFO(kind.name());
    Rig rig(plant(kind));
    rig.run_for(30s);
    for (const char* topic : {"f/A", "f/B"}) rig.publish(topic, "1");
    Stopwatch stopwatch(rig, {"A", "B"}, 3s);
    for (int step = 0; step < 100; ++step) {
      rig.publish(step % 2 == 0 ? "f/X" : "f/Y", step % 4 < 2 ? "1" : "0");
      stopwatch.run_for(1s);
    }
    CHECK(to_seconds(stopwatch.longest) <= 40);
  }
}

TEST_CASE("on every family, each steady page gets a whole turn in time, whatever comes and goes") {
  std::uint32_t seed = 0;
  for (const SignKind& kind : sign_kinds()) {
    ++seed;
    INFO(kind.name(), ", seed ", seed);
    Dice dice(seed);
    Rig rig(plant({kind.model, kind.keys + "\nrotate_every: 1s"}));
    rig.run_for(30s);
    for (const char* topic : {"f/A", "f/B", "door"}) rig.publish(topic, "1");
    rig.publish("sg/sign/cmd/show", "Note");
    Stopwatch stopwatch(rig, {"A", "B", "Door", "Note"}, 1s);
    int strangers = 0;
    for (const TimePoint end = rig.now + 90s; rig.now < end;) {
      switch (dice.below(4)) {
        case 0: rig.publish("f/X", dice.one_in(2) ? "1" : "0"); break;
        case 1: rig.publish("flap", dice.one_in(2) ? "1" : "0"); break;
        case 2:
          rig.publish("sg/sign/cmd/show",
                      dump({{"name", "n"}, {"text", fmt::format("N{}", dice.below(9))}}));
          break;
        default:
          rig.publish(fmt::format("f/S{}", strangers), "0");
          rig.publish(fmt::format("f/S{}", ++strangers), "1");
      }
      stopwatch.run_for(200ms + dice.up_to(1200ms));
    }
    constexpr int most_active = 8;
    CHECK(to_seconds(stopwatch.longest) <= 4 * most_active + 8);
    CHECK(rig.objections == Words{});
  }
}

TEST_CASE("on every family, an alarm that has shown for a second goes when it ends") {
  for (const SignKind& kind : sign_kinds()) {
    INFO(kind.name());
    Rig rig(plant(kind));
    rig.run_for(30s);
    rig.publish("f/A", "1");
    REQUIRE(rig.shows({"A"}));
    rig.run_for(1s);
    rig.publish("f/A", "0");
    rig.publish("f/B", "1");
    CHECK(rig.shows({"B"}, "sign", 1500ms));
  }
}

TEST_CASE("a wear budget holds under any input but alarms that are really new") {
  // Each is called every 2 s.
  const std::map<std::string, std::function<void(Rig&, int)>> inputs{
      {"a bit chatters", [](Rig& rig, int n) { rig.publish("f/X", n % 2 == 0 ? "1" : "0"); }},
      {"ten bits come in turn",
       [](Rig& rig, int n) {
         rig.publish(fmt::format("f/X{}", n % 10), "0");
         rig.publish(fmt::format("f/X{}", (n + 1) % 10), "1");
       }},
      {"a bit comes each minute",
       [](Rig& rig, int n) { rig.publish("f/X", n % 30 == 0 ? "1" : "0"); }},
      {"a message chatters and a value changes",
       [](Rig& rig, int n) {
         rig.publish("flap", n % 2 == 0 ? "1" : "0");
         rig.publish("v", fmt::format("ü{}", n));
       }},
      {"notices come under ever new names",
       [](Rig& rig, int n) {
         const std::string name = fmt::format("N{}", n);
         rig.publish("sg/sign/cmd/show", dump({{"name", name}, {"text", name}, {"ttl", "1500ms"}}));
       }},
      {"a notice keeps changing",
       [](Rig& rig, int n) { rig.publish("sg/sign/cmd/show", fmt::format("N{}", n)); }}};
  for (const auto& input : inputs) {
    for (const auto& [steady, text] :
         {std::pair(7, "{m}"), std::pair(7, "{m} {count} {v}"), std::pair(0, "{m}")}) {
      const std::string story = fmt::format("{}, beside {} of {}", input.first, steady, text);
      INFO(story);
      constexpr int per_day = 480;
      Rig rig(plant({"inview-p92", fmt::format("alarm_pages: 5\ndownloads_per_day: {}", per_day)},
                    text));
      for (int machine = 0; machine < steady; ++machine)
        rig.publish(fmt::format("f/M{}", machine), "1");
      for (int step = 0; step < 300; ++step) {
        input.second(rig, step);
        rig.run_for(2s);
      }
      // A tenth may go at once. Each really new page may take one more, and the first its proof.
      const int really_new = steady + 12;
      CHECK(rig.inspect()["stored_writes"] <= per_day / 10 + per_day / (24 * 6) + really_new);
      rig.publish("f/Fire", "1");
      CHECK(rig.run_until([&] { return mentions(join(rig.pages()), "Fire"); }, 4s));
    }
  }
}

TEST_CASE("a wear budget holds for a routine page that a chattering one keeps hiding") {
  Rig rig(Rig::one("inview-p92", R"(downloads_per_day: 480
variables: {v: {topic: v, type: text}}
messages:
  run: {text: 'Run {v}'}
  flap: {text: 'Flap {v}', priority: high, when: {topic: flap}})"));
  for (int step = 0; step < 600; ++step) {
    rig.publish("v", fmt::format("ü{}", step));
    rig.publish("flap", step % 2 == 0 ? "1" : "0");
    rig.run_for(2s);
  }
  CHECK(rig.inspect()["stored_writes"] <= 480 / 10 + 480 / (24 * 3) + 3);
}

TEST_CASE("alarms that are really new go up, whatever waits for the budget") {
  const auto is_up = [](Rig& rig, const std::string& name) {
    return mentions(join(rig.pages()), name);
  };

  SUBCASE("two at once, at a full sign") {
    Rig rig(plant({"inview-p92", "alarm_pages: 5\ndownloads_per_day: 100"}, "{m} {count}"));
    for (int machine = 0; machine < 9; ++machine) rig.publish(fmt::format("f/M{}", machine), "1");
    rig.run_for(5min);
    for (const char* topic : {"f/Fire", "f/Gas"}) rig.publish(topic, "1");
    CHECK(rig.run_until([&] { return is_up(rig, "Fire") && is_up(rig, "Gas"); }, 10s));
  }

  SUBCASE("many at once, behind one that has returned") {
    Rig rig(plant({"inview-p92", "downloads_per_day: 100"}, "{m} {v}"));
    rig.publish("f/Steady", "1");
    for (int step = 0; step < 21; ++step) {
      rig.publish("v", fmt::format("ü{}", step));
      rig.publish("f/Back", step % 2 == 0 ? "1" : "0");
      rig.run_for(5s);
    }
    REQUIRE(!is_up(rig, "Back"));
    for (int machine = 0; machine < 12; ++machine) rig.publish(fmt::format("f/M{}", machine), "1");
    CHECK(rig.run_until([&] { return rig.pages().size() >= 13; }, 20s));
  }
}

TEST_CASE("a page that waits for the budget hides a routine message, but no lesser alarm") {
  Rig rig(Rig::one("inview-p92", R"(downloads_per_day: 100
messages:
  run: {text: Run}
  oil: {text: Oil, priority: medium, when: {topic: oil}})"));
  for (int step = 0; step < 20; ++step) {
    rig.publish("sg/sign/cmd/show", fmt::format("N{}", step));
    rig.run_for(2s);
  }
  rig.command("hide");
  rig.publish("oil", "1");
  rig.run_for(5s);
  REQUIRE(rig.pages() == Words{"Oil"});
  Json result = rig.command("show", R"({"name": "e", "text": "Leave"})");
  CHECK(result["status"] == "deferred");
  CHECK(mentions(text_of(result["data"]["reason"]), "budget"));
  CHECK(rig.watch(20s) == Words{"Oil"});
  rig.publish("oil", "0");
  CHECK(rig.watch(20s) == Words{"NO BACKGROUND MESSAGE", "Oil"});
  CHECK(rig.shows({"Leave"}, "sign", 1h));
}

TEST_CASE("a sign that is offline spends none of its budget") {
  Rig rig(plant({"inview-p92", "downloads_per_day: 100"}));
  rig.run_for(30s);
  rig.plug("line", false);
  rig.run_for(10s);
  for (int step = 0; step < 40; ++step) {
    rig.publish("sg/sign/cmd/show", fmt::format("N{}", step));
    rig.run_for(5s);
  }
  rig.plug("line", true);
  CHECK(rig.shows({"N39"}, "sign", 20s));
  CHECK(!rig.logged("downloads_per_day"));
}

TEST_CASE("a sign with more alarms than places keeps the bound, while others come and go") {
  constexpr int steady = 24;
  for (const SignKind& kind : sign_kinds()) {
    INFO(kind.name());
    Rig rig(plant({kind.model, kind.keys + "\nrotate_every: 1s"}));
    rig.run_for(30s);
    Words owed;
    for (int machine = 0; machine < steady; ++machine) {
      owed.push_back(fmt::format("M{}", machine));
      rig.publish("f/" + owed.back(), "1");
    }
    rig.run_for(30s);
    Stopwatch stopwatch(rig, owed, 1s);
    for (int step = 0; step < 60; ++step) {
      rig.publish("f/X", step % 2 == 0 ? "1" : "0");
      stopwatch.run_for(2s);
    }
    // That is the bound for a sign that holds them all, which the manual lets grow for one that
    // does not.
    CHECK(to_seconds(stopwatch.longest) <= 4 * (steady + 1) + 8);
  }
}

TEST_CASE("an alarm that chatters pushes no other out twice") {
  Rig rig(plant({"inview-p92", "alarm_pages: 5"}));
  for (int machine = 0; machine < 5; ++machine) rig.publish(fmt::format("f/M{}", machine), "1");
  rig.run_for(1min);
  const int before = rig.inspect()["stored_writes"];
  for (int step = 0; step < 30; ++step) {
    rig.publish("f/X", step % 2 == 0 ? "1" : "0");
    rig.run_for(2s);
  }
  // Its own, the one that it pushed out, and one for each round of 15 s, as six share five places.
  CHECK(rig.inspect()["stored_writes"] <= before + 2 + 5);
}

}  // namespace signgate::test::fair_turns
