#include "device/rotation.hpp"

#include <doctest/doctest.h>

#include "support/dice.hpp"

// The rotation alone, with a sign that shows its lineup one tick later.
namespace signgate::test::rotation {

using device::Page;
using device::Rotation;

constexpr Duration tick = 250ms;
constexpr Duration turn = 2s;

struct Scene {
  Scene(const device::Capacity& capacity)  // NOLINT(google-explicit-constructor)
      : rotation({capacity,
                  [](const Rotation::Contender& it) {
                    Page page = it.page;
                    page.markup = std::make_shared<text::Markup>();
                    return page;
                  },
                  [](const Page&) {
                    return Rotation::Length{turn, turn};
                  }},
                 turn) {}

  void raise(const std::string& id, Page::Kind kind = Page::Kind::alarm) {
    const auto came_on = kind == Page::Kind::alarm ? std::optional(now) : std::nullopt;
    active[{kind, id}] = {{.id = id, .kind = kind, .edition = ++editions}, editions, came_on};
  }
  void end(const std::string& id) {
    std::erase_if(active, [&](const auto& entry) { return entry.first.second == id; });
  }

  void step() {
    now += tick;
    face.clear();
    for (const Page& page : rotation.pages()) face.push_back(page.id);
    rotation.see(face, now);
    std::vector<Rotation::Contender> contenders;
    for (const auto& entry : active) contenders.push_back(entry.second);
    rotation.advance(now);
    rotation.choose(contenders, false, now);
  }

  Words sequence(Duration duration) {
    Words faces;
    for (const TimePoint end = now + duration; now < end;) {
      step();
      if (!face.empty() && (faces.empty() || faces.back() != join(face)))
        faces.push_back(join(face));
    }
    return faces;
  }

  Rotation rotation;
  TimePoint now = TimePoint(1000h);
  std::map<std::pair<Page::Kind, std::string>, Rotation::Contender> active;
  std::uint64_t editions = 0;
  Words face;
};

TEST_CASE("rotation: one text at a time goes round in order, and a new page shows next") {
  Scene scene({.pages = 1});
  for (const char* id : {"a", "b", "d"}) scene.raise(id, Page::Kind::message);
  CHECK(scene.sequence(10s) == Words{"a", "b", "d", "a", "b"});
  scene.raise("c", Page::Kind::message);
  // The turn that it has cut short is made up for, and its own next one is a round later.
  CHECK(scene.sequence(13s) == Words{"b", "c", "b", "d", "a", "b", "c"});
}

TEST_CASE("rotation: it rests once all pages are up and have been served") {
  Scene scene({});
  for (const char* id : {"a", "b", "c"}) scene.raise(id, Page::Kind::message);
  CHECK(scene.sequence(10s) == Words{"a, b, c"});
  CHECK(scene.rotation.due() == never);
  CHECK(!scene.rotation.watches_face());
}

TEST_CASE("rotation: no turn passes while the sign is out of reach") {
  Scene scene({.pages = 1});
  for (const char* id : {"a", "b"}) scene.raise(id, Page::Kind::message);
  scene.sequence(1s);
  scene.rotation.see(std::nullopt, scene.now);
  scene.now += 1min;
  CHECK(scene.sequence(2s) == Words{"a"});
}

/// Pages of every kind come, go, chatter and change their words, as the seed has it.
struct Noise {
  void make(Scene& scene) {
    for (std::size_t index = 0; index < chatterers; ++index) {
      const std::string id = fmt::format("{} chatter", index * 7 % 10);
      if (dice.one_in(slowness)) scene.end(id);
      if (dice.one_in(slowness)) scene.raise(id, static_cast<Page::Kind>(index % 3));
    }
    if (strangers == 0 || !dice.one_in(slowness)) return;
    scene.end(fmt::format("{} stranger {}", (count - strangers) % 10, count - strangers));
    scene.raise(fmt::format("{} stranger {}", count % 10, count),
                static_cast<Page::Kind>(dice.below(3)));
    ++count;
  }

  Dice dice;
  std::size_t chatterers = dice.below(6);
  std::size_t strangers = dice.below(4);  // at a time, each with a name that was never seen
  std::size_t slowness = 1 + dice.below(12);
  std::size_t count = 100;
};

TEST_CASE(
    "rotation: whatever comes and goes, each steady page gets a whole turn within the bound") {
  const std::pair<device::Capacity, int> signs[] = {
      {{.pages = 1}, 1},
      {{}, 100},
      {{.pages = 9, .notices = 4, .alarms = 4}, 4},
      {{.alarms = 8, .starts_over = true, .share_of_file = [](const Page&) { return 0.3; }}, 3}};
  for (std::uint32_t seed = 0; seed < 60; ++seed) {
    const auto& [capacity, holds] = signs[seed % std::size(signs)];
    Scene scene(capacity);
    Noise noise{Dice(seed)};
    struct Watch {
      TimePoint last_turn;
      Duration shown{};
    };
    std::map<std::string, Watch> steady;
    for (std::size_t left = 1 + noise.dice.below(8); left > 0; --left) {
      const std::string id = fmt::format("{} steady", left);
      scene.raise(id, static_cast<Page::Kind>(noise.dice.below(3)));
      steady[id] = {scene.now};
    }
    // As the manual gives it.
    const auto pages = static_cast<int>(steady.size() + noise.chatterers + noise.strangers);
    const Duration bound = (4 * pages + 8) * turn * (holds == 1 ? 1 : (pages + holds - 1) / holds);

    Duration longest{};
    for (const TimePoint end = scene.now + 2 * bound; scene.now < end;) {
      noise.make(scene);
      scene.step();
      for (auto& [id, watch] : steady) {
        // A sign that goes through its pages by itself shares the time among them.
        if (contains(scene.face, id)) watch.shown += tick / std::ssize(scene.face);
        if (!contains(scene.face, id) && scene.face.size() == 1 && holds == 1) watch.shown = {};
        if (watch.shown >= turn) watch = {scene.now};
        longest = std::max(longest, scene.now - watch.last_turn);
      }
    }
    INFO("seed ", seed);
    CHECK(to_seconds(longest) <= to_seconds(bound));
  }
}

}  // namespace signgate::test::rotation
