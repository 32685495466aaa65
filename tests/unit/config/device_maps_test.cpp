#include "unit/checks.hpp"

namespace signgate::test::maps {

std::string with_map(const std::string& device) {
  return R"(maps:
  press:
    parameters: {n: , limit: 10, base: plant/p$(n)}
    model: titan
    address: $(n)
    variables: {v: {topic: "${base}/v", decimals: 1}}
    messages:
      run: {text: "$(device) ${v}"}
      hot: {text: HOT, priority: high, when: {variable: v, above: $(limit)}}
buses: {line: {port: /dev/null}}
devices:
)" + device;
}

TEST_CASE("forty presses are one map and forty short entries") {
  std::string devices;
  for (int n = 1; n <= 40; ++n)
    devices +=
        fmt::format("  p{0}: {{bus: line, map: press, with: {{n: {0}}}, poll_contacts: off}}\n", n);
  Rig rig(with_map(
      devices +
      "  own: {bus: line, map: press, with: {n: 41, limit: 99}, variables: {v: {decimals: 0}}}"));
  for (const char* topic : {"plant/p40/v", "plant/p41/v"}) rig.publish(topic, "12");
  CHECK(rig.shows({"HOT"}, "p40"));
  CHECK(rig.shows({"p39 $--"}, "p39"));
  CHECK(rig.shows({"own $12"}, "own"));
}

TEST_CASE("mistakes with maps are named where they stand") {
  const std::pair<const char*, const char*> cases[] = {
      {"map: press", ":12:23: map 'press' needs one value for 'n'"},
      {"map: press, with: {n: 1, limt: 2}", "did you mean 'limit'"},
      {"map: pres", "did you mean 'press'"},
      {"map: none.yaml", "there is no file 'none.yaml'"},
      {"model: titan, with: {n: 1}", "with gives a 'map'"},
      {"map: press, with: {n: 1, limit: $(m)}", "unknown parameter '$(m)'"}};
  for (const auto& [keys, expected] : cases) {
    const std::string errors =
        join(errors_in(with_map(fmt::format("  p: {{bus: line, {}}}", keys))), "\n");
    CHECK_MESSAGE(mentions(errors, expected), errors);
  }
}

TEST_CASE("the maps that ship do what their comments say") {
  Rig andon(Rig::one("titan", "map: [maps/andon.yaml]\nwith: {topic: cell}"));
  andon.publish("cell/count", "5");
  CHECK(andon.shows({"Count 5\nTarget --"}));
  Rig alarms(Rig::one("alpha-420", "map: maps/alarm-list.yaml"));
  for (const char* alarm : {"air", "oil"}) alarms.publish("plant/sign/alarms/"s + alarm, "1");
  CHECK(alarms.shows({"LOW AIR", "LOW OIL"}));
  Rig preloaded(Rig::one("inview-p44", "map: maps/preloaded-inview.yaml"));
  preloaded.publish("plant/sign/trigger", "45");
  CHECK(preloaded.shows({"Message #0045"}));
}

}  // namespace signgate::test::maps
