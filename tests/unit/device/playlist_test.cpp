#include <set>

#include "support/sign_kinds.hpp"
#include "unit/checks.hpp"

namespace signgate::test::playlists {

std::set<std::string> seen_within(Duration duration, Rig& rig) {
  std::set<std::string> seen;
  for (const TimePoint end = rig.now + duration; rig.now < end; rig.run_for(200ms)) {
    for (const std::string& page : rig.pages()) seen.insert(page);
  }
  return seen;
}

TEST_CASE("pages come and go at run time on every family, and all get their turn") {
  const auto signs = of_every_family(
      {{"inview-p44"}, {"alpha-4000"}, {"betabrite"}, {"alpha-classic", "allow: clear_memory"}});
  for (const auto& [model, keys] : signs) {
    const std::string story = model;
    INFO(story);
    Rig rig(Rig::one(model, "messages: {run: {text: Run}}\n"s + keys));
    rig.run_for(20s);
    const auto change = [&](const std::function<void(device::Playlist&)>& how) {
      how(rig.plant().find("sign")->playlist());
      rig.plant().lines().front()->request_turn();
      rig.run_for(3s);
    };
    change([&](device::Playlist& playlist) {
      for (const char* id : {"A", "B", "C"}) CHECK(playlist.post({id, id}));
    });
    CHECK(seen_within(20s, rig) == std::set<std::string>{"A", "B", "C"});
    change([](device::Playlist& playlist) { playlist.take_down("B"); });
    CHECK(seen_within(20s, rig) == std::set<std::string>{"A", "C"});
    change([](device::Playlist& playlist) {
      playlist.take_down("A");
      playlist.take_down("C");
    });
    CHECK(seen_within(10s, rig) == std::set<std::string>{"Run"});
    CHECK(rig.objections.empty());
  }
}

TEST_CASE("more alarms than an InView's queue holds all get their turn, a new one at once") {
  std::string messages = "sync_clock: off\nrotate_every: 1s\nmessages:";
  for (int i = 0; i <= 80; ++i)
    messages += fmt::format("\n  m{0}: {{text: M{0}, priority: high, when: {{topic: {1}}}}}", i,
                            i < 80 ? "all" : "new");
  Rig rig(Rig::one("inview-p44", messages));
  rig.publish("all", "1");
  CHECK(seen_within(100s, rig).size() >= 80);
  for (int round = 0; round < 3; ++round) {
    const std::set<std::string> seen = seen_within(125s, rig);
    for (int i = 0; i < 80; ++i) CHECK(seen.contains(fmt::format("M{}", i)));
  }
  rig.publish("new", "1");
  CHECK(rig.run_until([&] { return contains(rig.pages(), "M80"); }, 1s));
  rig.publish("all", "0");
  CHECK(rig.shows({"M80"}));
  CHECK(rig.objections.empty());
}

}  // namespace signgate::test::playlists
