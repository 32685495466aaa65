// Formats and columns, as the signs show them.
#include "support/sign_kinds.hpp"
#include "text/render.hpp"
#include "unit/checks.hpp"

namespace signgate::test::formats {

std::vector<SignKind> with_variables() {
  return {{"inview-p44"},
          {"inview-p44", "protocol: control\nrepaint_every: off"},
          {"inview-p44", "text_variables: off"},
          {"alpha-4000", "size: 240x16"},
          {"alpha-classic", "allow: [clear_memory]"}};
}

std::string plant(const SignKind& kind, const std::string& text) {
  return kind.plant(
      "variables: {n: {topic: n}, x: {topic: x, type: text}}\nmessages: {m: {text: \"" + text +
      "\"}}");
}

/// The last column with a light in the upper or the lower half of the face.
int right_edge(Rig& rig, int half) {
  const device::Simulator& sign = *rig.drop("sign").simulator;
  const text::Picture face = text::render(sign.pages(rig.now).at(0), sign.panel());
  int edge = -1;
  for (int y = half * face.height / 2; y < (half + 1) * face.height / 2; ++y) {
    for (int x = 0; x < face.width; ++x) edge = face.at(x, y) != 0 ? std::max(edge, x) : edge;
  }
  return edge;
}

TEST_CASE("formats: each family writes a value as printf would") {
  const std::array<const char*, 4> cases[] = {
      {"[{n:02}]", "n", "7", "[07]"},        {"[{n:02}]", "n", "123", "[123]"},
      {"[{n:04}]", "n", "-7", "[-007]"},     {"[{n:3}]", "n", "7", "[  7]"},
      {"[{n:,}]", "n", "12345", "[12,345]"}, {"[{n:,}]", "n", "999", "[999]"},
      {"[{x:<4}]", "x", "ab", "[ab  ]"},     {"[{x:>4}]", "x", "ab", "[  ab]"}};
  for (const SignKind& kind : of_every_family(with_variables())) {
    for (const auto& it : cases) {
      Rig rig(plant(kind, it[0]));
      rig.publish(it[1], it[2]);
      rig.run_for(30s);
      CHECK_MESSAGE(rig.pages() == Words{it[3]}, kind.name());
      CHECK(rig.objections == Words{});
    }
  }
}

TEST_CASE("formats: a count in a column costs no download, and never shows a wrong number") {
  for (const SignKind& kind : with_variables()) {
    for (const std::string text : {"{n:03}", "A<tab 30>{n:4}<tab 66>B"}) {
      INFO(kind.name(), text);
      Rig rig(plant(kind, text));
      rig.publish("n", "10");
      rig.run_for(30s);
      rig.frames.clear();
      for (int n = 11; n < 60; ++n) {
        rig.publish("n", std::to_string(n));
        const Words seen = rig.watch(500ms);
        REQUIRE(seen.size() == 2);
        CHECK(mentions(seen[0], std::to_string(n - 1)));
        CHECK(mentions(seen[1], std::to_string(n)));
      }
      CHECK(rig.frames_with("\002A") == 0);
    }
  }
}

TEST_CASE("columns: two lines end together, within the width of a blank, whatever is in them") {
  for (const SignKind& kind : {SignKind{"inview-p44"}, SignKind{"alpha-4000", "size: 240x16"}}) {
    Rig rig(plant(kind, "{x}<tab 60>{n:5}\\nWWW<tab 60>88888"));
    for (const char* name : {"i", "Line 1", "MWM"}) {
      for (const char* number : {"8", "888", "18888"}) {
        INFO(kind.name(), std::string(name), std::string(number));
        rig.publish("x", name);
        rig.publish("n", number);
        rig.run_for(10s);
        CHECK(std::abs(right_edge(rig, 0) - right_edge(rig, 1)) <= 3);
      }
    }
  }
}

TEST_CASE("a live value that makes a line too wide, or overruns a column, is reported") {
  const std::pair<SignKind, const char*> cases[] = {{{"inview-p42"}, "Order {x}\\nNext"},
                                                    {{"inview-p44"}, "{x}<tab 40>B"}};
  for (const auto& [kind, text] : cases) {
    Rig rig(plant(kind, text));
    rig.publish("x", "A1");
    rig.run_for(10s);
    CHECK(!rig.logged("too wide"));
    rig.publish("x", "Wolverhampton Works 1");
    rig.run_for(5s);
    CHECK(rig.state()["last_error"]["code"] == "too_long");
  }
}

TEST_CASE("formats: a mistake is refused") {
  for (const char* source : {"{n:0}", "{n:999}", "{n:x}", "{n:<}", "<tab>", "<tab 0>", "<tab x>"})
    CHECK_MESSAGE(!text::parse_markup(source), std::string(source));
}

}  // namespace signgate::test::formats
