#include "unit/checks.hpp"

namespace signgate::test::brightnesses {

constexpr const char* keys = R"(brightness: light
variables: {light: {topic: light, stale_after: 1min}}
messages: {m: {text: Run}, out: {text: EXIT, priority: emergency, when: {topic: fire}}})";

TEST_CASE("brightness follows its variable, and is full without one and in an emergency") {
  Rig rig(Rig::one("led-485", keys));
  const auto dimmer_after = [&](const std::string& topic, const std::string& payload) {
    rig.publish(topic, payload);
    rig.run_for(3s);
    return text_of(rig.inspect()["points"]["dimmer"]);
  };
  CHECK(dimmer_after("fire", "0") == "7");
  CHECK(dimmer_after("light", "43") == "3");
  CHECK(dimmer_after("fire", "1") == "7");
  CHECK(dimmer_after("sg/sign/set/dimmer", "0") == "7");
  CHECK(dimmer_after("fire", "0") == "3");
  CHECK(dimmer_after("light", "250") == "7");
  CHECK(dimmer_after("light", "14") == "1");
  rig.run_for(1min);
  CHECK(dimmer_after("fire", "0") == "7");
  CHECK(rig.objections == Words{});
}

TEST_CASE("brightness paints an ALD118 as the same intensity does") {
  const auto frames_of = [](const std::string& key) {
    Rig rig(Rig::one("ald118", key + "\nmessages: {m: {text: Run}}"));
    rig.run_for(2s);
    CHECK(rig.pages() == Words{"Run"});
    std::set<Bytes> frames;
    for (const Rig::Frame& frame : rig.frames) frames.insert(frame.bytes);
    return frames;
  };
  CHECK(frames_of("brightness: 33") == frames_of("intensity: 21"));
  CHECK(frames_of("brightness: 33") != frames_of("intensity: 63"));
}

TEST_CASE("brightness on a sign that cannot dim is warned of") {
  CHECK(mentions(join(warnings_in(Rig::one("inview-p44", "brightness: 50"))), "brightness"));
  CHECK(!errors_in(Rig::one("ald118", "brightness: 150")).empty());
}

}  // namespace signgate::test::brightnesses
