#include "logic/logic.hpp"

#include "logic/signal_record.hpp"
#include "unit/checks.hpp"

namespace signgate::test::logic_tables {

using enum logic::Arrival::Retained;

TEST_CASE("which of a signal's readings stands, and whether it is verified") {
  // A step is a value and how it came: live and retained (R), not retained (L), with the flag
  // hidden (H), or replayed (P). "gap" may have lost anything.
  const std::tuple<const char*, const char*, bool> table[] = {{"0P", "0", true},
                                                              {"0P 1L 0P", "1", true},
                                                              {"0R 1L 0P", "1", true},
                                                              {"1L 0P", "1", true},
                                                              {"0H 1H 0P", "1", true},
                                                              {"0R 1L gap 0P", "1", false},
                                                              {"0R 1R gap 0P", "0", true},
                                                              {"0R 1L gap 2P", "2", false},
                                                              {"1H gap 0P", "0", true},
                                                              {"0P 1H gap 0P", "0", false},
                                                              {"0P 1H gap 0P 0P", "0", false},
                                                              {"1R gap", "1", false},
                                                              {"1R gap 1P", "1", true},
                                                              {"1L gap 1L", "1", true},
                                                              {"0P 1H 0P gap 0P", "1", false}};
  for (const auto& [steps, value, verified] : table) {
    const std::string story = steps;
    INFO(story);
    logic::Signal signal;
    logic::Serial serial = 0;
    for (const std::string& step : split(steps, ' ')) {
      const std::map<char, logic::Arrival::Retained> ways{
          {'R', yes}, {'L', no}, {'H', unknown}, {'P', replayed}};
      if (step == "gap") signal.verified = false;
      if (step != "gap")
        signal.take({step.substr(0, 1)}, {ways.at(step[1])}, TimePoint(), ++serial);
    }
    CHECK(signal.text.text == value);
    CHECK(signal.verified == verified);
  }
}

TEST_CASE("any signal is read back as it was stored") {
  const TimeConverter converter(TimePoint(1000h), WallTime(480'000h));
  CHECK(for_any_bytes([&](const Bytes& steps) {
    logic::Signal signal;
    logic::Serial serial = 0;
    for (const unsigned char step : steps) {
      const std::array<logic::Reading, 4> readings{
          {{"5"}, {"\"é\\\n"}, {""}, logic::Reading::bad()}};
      signal.take(readings.at(step % 4),
                  {static_cast<logic::Arrival::Retained>(step / 4 % 4), step > 127},
                  TimePoint(999h) + step * 1s, ++serial);
    }
    const logic::SourceId id{logic::SourceId::Kind::topic, "a/\"b", "x\ny"};
    const std::string document = document_of(signal, converter);
    const auto read = logic::read_signal(key_of(id), document, converter);
    return read && read->first == id && read->second.number.text == signal.number.text &&
           read->second.text.at == signal.text.at && read->second.retained == signal.retained &&
           document_of(read->second, converter) == document;
  }));
}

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
      step == "gap" ? one.logic->doubt(true) : one.hear("z/" + step.substr(0, 1), step.substr(2));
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
