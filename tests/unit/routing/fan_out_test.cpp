#include "unit/checks.hpp"

namespace signgate::test::fan_out {

/// The signs s1 to s20, each on a bus of its own, with these keys.
std::string twenty_signs(const std::string& top_level, const std::string& keys) {
  std::string buses;
  std::string devices;
  for (int sign = 1; sign <= 20; ++sign) {
    buses += fmt::format("  b{0}: {{port: /dev/b{0}}}\n", sign);
    devices += fmt::format("  s{0}: {{bus: b{0}, model: inview-p44, {1}}}\n", sign, keys);
  }
  return fmt::format("{}\nbuses:\n{}devices:\n{}", top_level, buses, devices);
}

const std::string count = "variables: {n: {topic: z/+/n}}";
const std::string messages = R"(messages: {run: {text: "N {n}"},
    big: {text: "BIG {n}", priority: high, when: {variable: n, above: 100}}})";

struct ChangeCounter : gateway::Listener {
  void device_changed(const device::Device& /*device*/) override { ++changes; }
  int changes = 0;
};

TEST_CASE("a burst costs each of many signs no more than one message, and all of it is counted") {
  for (const std::string& yaml :
       {twenty_signs(count, messages), twenty_signs("", fmt::format("{}, {}", count, messages))}) {
    Rig rig(yaml);
    REQUIRE(rig.shows({"N --"}, "s20"));
    ChangeCounter counter;
    rig.plant().add_listener(counter);
    for (int topic = 1; topic <= 200; ++topic)
      rig.publish(fmt::format("z/{}/n", topic), std::to_string(topic));
    rig.run_for(0s);
    CHECK(counter.changes < 20 * 10);
    CHECK(rig.shows({"BIG 200"}, "s1"));
    CHECK(rig.shows({"BIG 200"}, "s20"));
    CHECK(rig.state("s20")["counters"]["values"] == 200);
  }
}

TEST_CASE("each of many signs reports what it cannot read in the middle of a burst") {
  Rig rig(twenty_signs("", fmt::format("{}, {}", count, messages)));
  rig.run_for(2s);
  rig.publish("z/1/n", "7");
  rig.publish("z/2/n", "oops");
  rig.publish("z/3/n", "8");
  CHECK(rig.shows({"N 8"}, "s20"));
  CHECK(mentions(rig.state("s20")["last_error"]["message"], "z/2/n"));
}

TEST_CASE("what has a past sees each reading, however many signs use it") {
  SUBCASE("a delay") {
    Rig rig(twenty_signs("", count + R"(, messages: {run: {text: OK},
        big: {text: BIG, priority: high, when: {variable: n, above: 100, off_delay: 1min}}})"));
    rig.run_for(2s);
    for (const char* value : {"1", "101", "1"}) rig.publish("z/1/n", value);
    CHECK(rig.shows({"BIG"}, "s20"));
  }
  SUBCASE("a count") {
    Rig rig(twenty_signs("", R"(variables: {n: {topic: n}, made: {rise: n, wraps_at: 100}},
        messages: {run: {text: "Made {made}"}})"));
    rig.run_for(2s);
    for (int total = 0; total <= 130; ++total) rig.publish("n", std::to_string(total % 100));
    CHECK(rig.shows({"Made 130"}, "s20"));
  }
}

}  // namespace signgate::test::fan_out
