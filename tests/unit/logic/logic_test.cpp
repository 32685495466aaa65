#include "logic/logic.hpp"

#include "unit/checks.hpp"

namespace signgate::test::logic_tables {

struct OneCondition {
  explicit OneCondition(config::Condition when) {
    when.kind = config::Condition::Kind::source;
    when.source.topic = "z/+";
    device.messages = {{.when = when}, {.when = when}};
    logic.emplace(memory, plant, std::vector<const config::Device*>{&device}, TimePoint());
  }

  void hear(const std::string& topic, const std::string& value) {
    logic->take(logic->inputs().begin()->second,
                value == "bad" ? logic::Reading::bad() : logic::Reading{value}, {.name = topic},
                TimePoint());
  }
  const logic::Condition& condition() const { return *logic->scope(0).conditions[0]; }

  Timekeeper clock{[] { return TimePoint(); }, [] { return WallTime(); }};
  logic::Memory memory{clock};
  config::Plant plant;
  config::Device device;
  std::optional<logic::Logic> logic;
};

TEST_CASE("a condition on a wildcard, after each series of messages") {
  const std::tuple<const char*, std::optional<bool>, bool> table[] = {
      {"1=x", std::nullopt, false},    {"1=1 2=0", true, true},
      {"1=1 2=1 1=0", true, true},     {"1=1 2=1 1=0 2=0", false, true},
      {"1=1 1=x", true, false},        {"1=1 1=bad 2=0", true, false},
      {"1=1 2=0 2=bad", true, true},   {"1=0 2=0 gap 1=0", false, false},
      {"1=0 2=0 gap 2=1", true, true}, {"1=1 2=0 gap 1=0 2=0", false, true}};
  for (const auto& [steps, truth, verified] : table) {
    const std::string story = steps;
    INFO(story);
    OneCondition one({});
    for (const std::string& step : split(steps, ' '))
      step == "gap" ? one.logic->note_gap(true)
                    : one.hear("z/" + step.substr(0, 1), step.substr(2));
    CHECK(one.condition().truth() == truth);
    CHECK(one.condition().is_verified() == verified);
    CHECK(one.logic->scope(0).conditions[1] == &one.condition());
  }
}

TEST_CASE("endless new topics take bounded room, and never push out one that is true") {
  OneCondition one({.above = 5});
  one.hear("z/first", "9");
  for (std::size_t i = 0; i < logic::Signals::most_matched + 10; ++i)
    one.hear(fmt::format("z/{}", i), "1");
  CHECK(one.logic->inputs().begin()->second.source->signals().size() <
        logic::Signals::most_matched);
  one.hear("z/last", "9");
  CHECK(one.condition().topics(5) == Words{"z/first", "z/last"});
}

}  // namespace signgate::test::logic_tables
