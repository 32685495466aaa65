#include "unit/checks.hpp"

namespace signgate::test {

TEST_CASE("the many signs of one wire take several turns of a slow loop, and all get the alarm") {
  constexpr int signs = 40;
  std::string plant =
      "alarms: {t: {topic: f, rows: [{bit: 0, text: Guard}]}}\n"
      "buses: {line: {port: /dev/line}}\ndevices:\n";
  for (int address = 1; address <= signs; ++address)
    plant += fmt::format(
        "  s{0}: {{bus: line, address: {0}, model: inview-p44, messages: {{m: {{each: t}}}}}}\n",
        address);
  Rig rig(plant);
  rig.run_for(30s);
  gateway::Line& line = *rig.plant().lines().front();

  // Each sign takes 1 ms.
  const SteadyClock slow = [&] { return rig.now += 1ms; };
  int turns = 0;
  for (line.request_turn(); line.due() == long_ago && turns <= signs; ++turns) {
    const TimePoint before = rig.now;
    line.advance(Slice(slow));
    CHECK(rig.now - before <= Slice::length + 1ms);
  }
  CHECK((turns > 1 && turns <= signs));

  rig.work_step = 1ms;
  rig.publish("f", "1");
  for (int address = 1; address <= signs; ++address)
    CHECK(rig.shows({"Guard"}, fmt::format("s{}", address), 60s));
}

}  // namespace signgate::test
