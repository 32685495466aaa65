#include "bus/scheduler.hpp"

#include "unit/checks.hpp"

namespace signgate::test {
namespace {

using bus::Urgency;

/// Sends ten-byte frames that start with its name, which take 10 ms each, and takes "ok" for a
/// reply.
class ScriptedStation final : public bus::Station {
 public:
  explicit ScriptedStation(std::string name) : name_(std::move(name)) {}

  const std::string& name() const override { return name_; }
  std::optional<bus::Transaction> next(Urgency urgency, TimePoint /*now*/) override {
    if (work[urgency] == 0) return std::nullopt;
    --work[urgency];
    bus::Transaction transaction{
        .request = fmt::format("{}{:<9}", name_, static_cast<int>(urgency)),
        .pause = pause,
        .longest_reply = longest_reply};
    if (wants_reply)
      transaction.match = [](ByteView bytes) {
        return bytes.ends_with("ok") ? bus::Match::reply("ok") : bus::Match{};
      };
    return transaction;
  }
  void finished(const bus::Outcome& outcome, TimePoint /*now*/) override {
    outcomes.push_back(outcome);
  }
  bool has_alarm() const override { return alarmed; }
  TimePoint due() const override { return never; }
  Health health() const override { return Health::answering; }

  std::map<Urgency, int> work;
  Duration pause{};
  bool wants_reply = false;
  bool alarmed = true;
  std::size_t longest_reply = 0;
  std::vector<bus::Outcome> outcomes;

 private:
  std::string name_;
};

bus::Settings with_round_times(bus::Settings settings) {
  settings.wire.baud = 10'000;
  settings.opening_silence = 0s;
  return settings;
}

struct SchedulerBench {
  explicit SchedulerBench(bus::Settings settings = {})
      : scheduler(with_round_times(std::move(settings)), log) {
    scheduler.add(a, now);
    scheduler.add(b, now);
    scheduler.link_up(now);
  }

  /// Each frame's first two bytes, and the millisecond at which it began.
  Words run_for(Duration duration) {
    Words sent;
    for (const TimePoint end = now + duration;;
         now = std::min(std::max(scheduler.due(), now), end)) {
      if (const auto frame = scheduler.advance(now))
        sent.push_back(fmt::format("{}@{}", frame->substr(0, 2), now.time_since_epoch() / 1ms));
      if (now == end) return sent;
    }
  }

  TimePoint now;
  Log log{[](Level, const std::string&) {}};
  ScriptedStation a{"a"};
  ScriptedStation b{"b"};
  bus::Scheduler scheduler;
};

}  // namespace

TEST_CASE("one frame is on the wire at a time, and devices take turns") {
  SchedulerBench bench;
  bench.a.work[Urgency::value] = 3;
  bench.b.work[Urgency::value] = 1;
  CHECK(bench.run_for(1s) == Words{"a2@0", "b2@10", "a2@20", "a2@30"});
}

TEST_CASE("an alarm is the next frame after the one in flight") {
  SchedulerBench bench;
  bench.a.work[Urgency::value] = 100;
  bench.run_for(25ms);
  bench.b.work = {{Urgency::alarm, 1}, {Urgency::command, 1}};
  CHECK(bench.run_for(30ms) == Words{"b0@30", "b1@40", "a2@50"});
}

TEST_CASE("no urgency starves under a flood of all the others") {
  SchedulerBench bench;
  constexpr std::array all{Urgency::alarm, Urgency::command, Urgency::value, Urgency::poll,
                           Urgency::check};
  for (const Urgency urgency : all) bench.a.work[urgency] = 10'000;
  bench.run_for(20s);
  for (const Urgency urgency : all) CHECK(bench.a.work[urgency] < 9'980);
  CHECK(10'000 - bench.a.work[Urgency::check] < 2000 * 0.03);
}

TEST_CASE("the timeout counts from the last bit, and retries are bounded") {
  SchedulerBench bench;
  bench.a.wants_reply = true;
  bench.a.work[Urgency::value] = 1;
  CHECK(bench.run_for(1s) == Words{"a2@0", "a2@110", "a2@220"});
  REQUIRE(bench.a.outcomes.size() == 1);
  CHECK(bench.a.outcomes[0].kind == bus::Outcome::Kind::no_reply);
}

TEST_CASE("another device's alarm goes between retries") {
  SchedulerBench bench;
  bench.a.wants_reply = true;
  bench.a.work[Urgency::value] = 1;
  bench.run_for(50ms);
  bench.b.work[Urgency::alarm] = 1;
  CHECK(bench.run_for(100ms) == Words{"b0@110", "a2@120"});
  bench.scheduler.received("ok", bench.now);
  CHECK(bench.a.outcomes.at(0).reply_outstanding);
}

TEST_CASE("endless noise does not hold the bus") {
  SchedulerBench bench({.retries = 0});
  bench.a.wants_reply = true;
  bench.a.work[Urgency::value] = 1;
  for (int i = 0; i < 100; ++i) {
    bench.run_for(10ms);
    bench.scheduler.received("noise", bench.now);
  }
  CHECK(bench.a.outcomes.size() == 1);
}

TEST_CASE("a pause is silence on the whole bus, for the heartbeat too") {
  SchedulerBench bench({.heartbeat_frame = "hb"});
  bench.a.pause = 2s;
  bench.a.work[Urgency::alarm] = 1;
  bench.b.work[Urgency::alarm] = 1;
  CHECK(bench.run_for(3100ms) == Words{"a0@0", "b0@2035", "hb@2545", "hb@3047"});
}

TEST_CASE("the gap lies between a reply and the next request") {
  SchedulerBench bench({.gap = 7ms});
  bench.a.wants_reply = true;
  bench.a.work[Urgency::value] = 2;
  bench.run_for(20ms);
  bench.scheduler.received("ok", bench.now);
  CHECK(bench.run_for(20ms) == Words{"a2@27"});
}

TEST_CASE("a flood of long alarms or commands leaves values half of the wire's time") {
  for (const Urgency flood : {Urgency::alarm, Urgency::command}) {
    SchedulerBench bench;
    bench.a.pause = 365ms;  // 400 ms with the frame and the margin
    bench.a.work[flood] = 10'000;
    bench.b.work[Urgency::value] = 10'000;
    for (int second = 0; second < 40; ++second) {
      const int before = bench.b.work[Urgency::value];
      bench.run_for(1s);
      CHECK(bench.b.work[Urgency::value] < before);
    }
    CHECK((10'000 - bench.b.work[Urgency::value]) * 10ms > 17s);
    CHECK((10'000 - bench.a.work[flood]) * 400ms > 17s);
  }
}

TEST_CASE("an alarm is the next frame though a neighbour's flood has spent the command share") {
  for (const Urgency flood : {Urgency::alarm, Urgency::command}) {
    for (Duration phase = 5005ms; phase < 5100ms; phase += 10ms) {
      SchedulerBench bench;
      bench.a.work = {{flood, 10'000}, {Urgency::value, 10'000}};
      bench.run_for(phase);
      bench.b.work[Urgency::alarm] = 1;
      CHECK(bench.run_for(10ms).at(0).starts_with("b0"));
    }
  }
}

TEST_CASE("an alarm goes before a neighbour's routine pages, which leave room for values") {
  SchedulerBench bench;
  bench.a.alarmed = false;
  bench.a.pause = 300ms;
  bench.a.work[Urgency::alarm] = 5;
  CHECK(bench.run_for(100ms) == Words{"a0@0"});
  bench.b.work = {{Urgency::alarm, 1}, {Urgency::value, 1}};
  CHECK(bench.run_for(300ms) == Words{"b0@335", "b2@345", "a0@355"});
}

TEST_CASE("the deadline allows for the reply's own time on the wire") {
  SchedulerBench bench;
  bench.a.wants_reply = true;
  bench.a.longest_reply = 400;
  bench.a.work[Urgency::value] = 1;
  CHECK(bench.run_for(600ms) == Words{"a2@0", "a2@510"});
}

TEST_CASE("a station that leaves gives its part of the alarms' share to the others") {
  const auto alarms_sent = [](int visitors) {
    SchedulerBench bench;
    std::list<ScriptedStation> others;
    for (int i = 0; i < visitors; ++i) bench.scheduler.add(others.emplace_back("c"), bench.now);
    for (const ScriptedStation& other : others) bench.scheduler.remove(other);
    bench.a.work[Urgency::alarm] = 10'000;
    bench.b.work = {{Urgency::command, 10'000}, {Urgency::value, 10'000}};
    return bench.run_for(10s);
  };
  CHECK(alarms_sent(18) == alarms_sent(0));
}

}  // namespace signgate::test
