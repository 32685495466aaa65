#include "logic/signal.hpp"

#include "logic/signals.hpp"
#include "unit/checks.hpp"

namespace signgate::test::signals {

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
      if (step == "gap") signal.note_gap(true);
      if (step != "gap")
        signal.take({step.substr(0, 1)}, {ways.at(step[1])}, TimePoint(), ++serial);
    }
    CHECK(signal.text.text == value);
    CHECK(signal.is_verified() == verified);
  }
}

TEST_CASE("how gaps, disputes and readings move a signal between its states") {
  using enum logic::Signal::Continuity;
  // "kept" is a gap through which the broker has kept what came at QoS 1.
  const std::pair<const char*, logic::Signal::Continuity> table[] = {
      {"qos1", unbroken},         {"qos1 kept", bridged},         {"qos0 kept", broken},
      {"qos1 gap", broken},       {"qos1 gap kept", broken},      {"qos1 gap qos1", bridged},
      {"qos1 late", disputed},    {"qos1 late qos1", unbroken},   {"qos1 kept late", broken},
      {"qos1 late kept", broken}, {"qos1 kept replay", unbroken}, {"qos1 gap replay", unbroken}};
  for (const auto& [steps, continuity] : table) {
    const std::string story = steps;
    INFO(story);
    logic::Signal signal;
    logic::Serial serial = 0;
    for (const std::string& step : split(steps, ' ')) {
      ++serial;
      if (step == "gap" || step == "kept") {
        signal.note_gap(step == "gap");
      } else if (step == "late") {
        signal.note_dispute();
      } else {
        signal.take({"1"}, {step == "replay" ? replayed : yes, step != "qos0"}, TimePoint(),
                    serial);
      }
    }
    CHECK(signal.continuity == continuity);
  }
}

TEST_CASE("a replay of the same value is news only after the retained message was deleted") {
  logic::Signal signal;
  signal.take({"1"}, {yes}, TimePoint(), 1);
  CHECK(!signal.take({"1"}, {replayed}, TimePoint(), 2));
  signal.note_retained_deleted();
  signal.note_gap(true);
  CHECK(signal.undeleted_sample(logic::ReadAs::number) == nullptr);
  CHECK(signal.take({"1"}, {replayed}, TimePoint(), 3));
  CHECK(signal.undeleted_sample(logic::ReadAs::number) != nullptr);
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

}  // namespace signgate::test::signals
