#include "report/report.hpp"

#include "support/time_zone.hpp"
#include "unit/history_folder.hpp"

namespace signgate::test::history {

/// A shift from noon to 20:00, looked at the next morning.
struct Shift : File {
  void add(Duration at, const char* event, const std::string& name = "", std::string device = "") {
    const bool is_of_alarm = device.empty() && !name.empty();
    store::Event line{noon + at, event, name, std::move(device), name + " text", priority};
    if (line.event == "raised") raised_at[name] = at;
    if (is_of_alarm && line.event != "raised") line.seconds = to_seconds(at - raised_at.at(name));
    if (line.event == "cleared") line.detail = cause;
    if (line.event == "shown") line.detail = "confirmed";
    CHECK(history->append(std::vector{line}));
  }
  void lasts(const std::string& name, Duration from, Duration until) {
    add(from, "raised", name);
    add(until, "cleared", name);
  }
  report::Report made() const { return report::make_report(*history, question).value(); }
  Json view() const { return to_json(made()); }
  /// "name seconds" for each
  Words listed(const char* list, const char* name, const char* figure) const {
    Words lines;
    const Json json = view();
    for (const Json& it : json[list])
      lines.push_back(fmt::format("{} {}", text_of(it[name]), it[figure].get<double>()));
    return lines;
  }

  report::Question question{noon, noon + 8h, "", noon + 20h};
  std::string priority = "high";
  std::string cause;  // of clearing
  std::map<std::string, Duration> raised_at;
};

TEST_CASE("an alarm's time is its overlap with the period, wherever it began and ended") {
  Shift shift;
  shift.add(-50h, "started");
  shift.lasts("before", -3h, -2h);
  shift.lasts("30 hours", -29h, 1h);
  shift.lasts("throughout", -1h, 9h);
  shift.lasts("within", 1h, 3h + 59min);
  shift.lasts("into the next", 7h + 30min, 12h);
  shift.lasts("after", 9h, 10h);
  shift.add(20min, "raised", "still active");
  shift.question.active = {
      {noon + 20min, "", "still active"}, {noon - 90h, "", "for days"}, {noon + 15h, "", "new"}};
  CHECK(shift.listed("longest", "name", "seconds") == Words{"for days 28800", "throughout 28800",
                                                            "still active 27600", "within 10740",
                                                            "30 hours 3600", "into the next 1800"});
  CHECK(shift.view()["raised"] == 3);
  CHECK(shift.view()["caveats"].empty());
}

TEST_CASE("the most frequent alarm is not the longest, and one that chatters is named") {
  Shift shift;
  shift.lasts("long", 0min, 10min);
  for (int time = 0; time < 4; ++time) shift.lasts("steady", 1h + time * 31s, 1h + time * 31s + 2s);
  for (int time = 0; time < 3; ++time)
    shift.lasts("chatter", 2h + time * 29s, 2h + time * 29s + 1s);
  CHECK(shift.listed("most_frequent", "name", "times") == Words{"steady 4", "chatter 3", "long 1"});
  CHECK(shift.listed("longest", "name", "seconds") == Words{"long 600", "steady 8", "chatter 3"});
  CHECK(shift.listed("chatterers", "name", "most_in_a_minute") == Words{"chatter 3"});
  const report::Timeline timeline = shift.made().timeline;
  CHECK((timeline.starts[0] == noon && timeline.step == 5min && timeline.counts.size() == 96));
  CHECK((timeline.counts[0] == 1 && timeline.counts[12] == 4 && timeline.counts[24] == 3));
  shift.question.words = "CHATTER";
  CHECK(shift.view()["raised"] == 3);
}

TEST_CASE("times to answer are of the alarms that came within the period") {
  Shift shift;
  shift.add(-1h, "raised", "earlier");
  shift.add(1min, "acknowledged", "earlier");
  for (int minutes = 1; minutes <= 10; ++minutes) {
    shift.add(7h + 55min, "raised", "call");
    shift.add(7h + 55min + minutes * 1min, "acknowledged", "call");
  }
  shift.priority = "low";
  shift.lasts("ignored", 1h, 2h);
  CHECK(shift.view()["answers"] ==
        json("[{'priority': 'high', 'answered': 10, 'unanswered': 0, 'median_seconds': 300, "
             "'p90_seconds': 540, 'longest_seconds': 600}, {'priority': 'low', 'answered': 0, "
             "'unanswered': 1, 'median_seconds': null, 'p90_seconds': null, 'longest_seconds': "
             "null}]"));
}

TEST_CASE("nobody is late for a shelved alarm, or for one that has only just come again") {
  Shift shift;
  shift.add(1min, "raised", "shelved");
  shift.add(2min, "shelved", "shelved");
  shift.add(7h, "unshelved", "shelved");
  shift.add(7h + 5s, "acknowledged", "shelved");

  shift.add(-3h, "raised", "renewed");
  shift.add(1h, "raised", "renewed");
  shift.raised_at["renewed"] = -3h;
  shift.add(1h + 9s, "acknowledged", "renewed");

  shift.lasts("chatterer", -2h, -2h + 1s);
  shift.add(-1h, "shelved", "chatterer");
  for (int time = 0; time < 3; ++time) shift.lasts("chatterer", time * 1h, time * 1h + 1s);
  shift.add(4h, "unshelved", "chatterer");
  shift.lasts("chatterer", 5h, 5h + 1s);
  CHECK(shift.view()["answers"] ==
        json("[{'priority': 'high', 'answered': 2, 'unanswered': 1, 'median_seconds': 5, "
             "'p90_seconds': 9, 'longest_seconds': 9}]"));
}

TEST_CASE("a reset answers a call, and nobody is blamed for a row that a reload has removed") {
  Shift shift;
  shift.cause = "reset by command";
  shift.lasts("call", 1h, 1h + 40s);
  shift.cause = "by a reload or a restart";
  shift.lasts("removed", 2h, 3h);
  const Json answers = shift.view()["answers"].at(0);
  CHECK((answers["answered"] == 1 && answers["longest_seconds"] == 40));
  CHECK(answers["unanswered"] == 0);
}

TEST_CASE("a sign that stays offline through a restart has one outage") {
  Shift shift;
  for (const char* sign : {"stays", "came back"}) shift.add(1h, "offline", "", sign);
  shift.add(2h, "stopped");
  shift.add(2h + 5s, "started");
  shift.add(2h + 8s, "offline", "", "stays");
  shift.add(4h, "offline", "", "came back");
  CHECK(shift.listed("offline", "device", "times") == Words{"stays 1", "came back 2"});
}

TEST_CASE("an alarm is not timed through a stop, and through a crash only with a caveat") {
  Shift shift;
  shift.add(-9h, "started");
  shift.add(1h, "raised", "jam");
  shift.add(2h, "stopped");
  shift.add(5h, "started");
  SUBCASE("a stop") {
    shift.add(6h, "cleared", "jam");
    CHECK(shift.view()["caveats"].empty());
  }
  SUBCASE("a crash too") {
    shift.add(6h, "started");
    shift.add(6h, "cleared", "jam");
    CHECK(mentions(shift.made().caveats.at(0), "may be too long"));
  }
  CHECK(shift.listed("longest", "name", "seconds") == Words{"jam 7200"});
}

TEST_CASE("the steps of a long period keep to the local clock when it changes") {
  const TimeZone zone(TimeZone::berlin);
  const auto at = [](const char* text) { return read_date_time(text).value(); };
  for (const auto& [since, until, late] :
       {std::tuple("2026-10-11", "2026-11-10", "2026-11-01 23:30"),
        {"2026-10-24", "2026-11-02", "2026-11-01 23:30"},
        {"2026-03-15", "2026-04-14", "2026-04-01 00:30"}}) {
    auto timeline = report::Timeline::between(at(since), at(until));
    timeline.count(at(late));
    for (std::size_t step = 0; step < timeline.starts.size(); ++step) {
      const LocalTime start = local_time(timeline.starts[step]);
      CHECK(start.hour * 1h % timeline.step == 0s);
      if (timeline.counts[step] > 0) CHECK(start.day == 1);
    }
  }
  // The night has 9 hours.
  const auto night = report::Timeline::between(at("2026-10-24 22:00"), at("2026-10-25 06:00"));
  CHECK(night.starts.size() * night.step == 9h);
}

TEST_CASE("a sign is offline, and an alarm of unknown end active, only while the gateway ran") {
  Shift shift;
  shift.add(-9h, "started");
  shift.add(-8h, "offline", "", "a");
  shift.add(1h, "online", "", "a");
  shift.add(1h, "offline", "", "dropped");
  shift.add(1h + 10min, "retired", "", "dropped");
  shift.add(2h, "offline", "", "a");
  shift.add(2h + 30min, "raised", "lost with the state");
  shift.add(3h, "command", "", "b");
  shift.add(4h, "started");
  shift.add(5h, "stopped");
  shift.add(6h, "started");
  shift.add(7h + 30min, "offline", "", "b");
  CHECK(shift.listed("offline", "device", "seconds") == Words{"a 7200", "b 1800", "dropped 600"});
  CHECK(shift.listed("longest", "name", "seconds") == Words{"lost with the state 1800"});
  const std::vector<report::Stop> stops = shift.made().stops;
  REQUIRE(stops.size() == 2);
  CHECK((stops[0].from == noon + 3h && stops[0].until == noon + 4h && !stops[0].was_clean));
  CHECK((stops[1].from == noon + 5h && stops[1].until == noon + 6h && stops[1].was_clean));
}

TEST_CASE("each time that an emergency was active has its own roll call") {
  Shift shift;
  shift.priority = "emergency";
  const auto drill = [&](Duration at, const Words& showing) {
    for (const char* sign : {"a", "b"}) shift.add(at, "due", "notice:fire", sign);
    for (const std::string& sign : showing) shift.add(at + 2s, "shown", "notice:fire", sign);
    for (const char* sign : {"a", "b"}) shift.add(at + 10min, "due_ended", "notice:fire", sign);
    for (const std::string& sign : showing) shift.add(at + 11min, "removed", "notice:fire", sign);
  };
  drill(-2h, {});
  drill(-5min, {"a", "b"});
  drill(3h, {"b"});
  drill(9h, {"a"});
  Words answers;
  for (const report::Emergency& emergency : shift.made().emergencies) {
    for (const store::Event& sign : emergency.signs)
      answers.push_back(fmt::format("{} {} {}", emergency.name, sign.device, sign.event));
  }
  CHECK(answers == Words{"fire a shown", "fire b shown", "fire a missed", "fire b shown"});
}

TEST_CASE("a report says what it does not know, and its export has every alarm as text") {
  Shift shift;
  for (int alarm = 0; alarm < 30; ++alarm) shift.lasts(fmt::format("={}", alarm), 1h, 2h);
  shift.add(3h, "lost");
  shift.add(4h, "clock");
  CHECK(shift.made().caveats.size() == 3);
  CHECK(shift.view()["most_frequent"].size() == 20);
  const std::string sheet = csv_of(shift.made());
  for (int alarm = 0; alarm < 30; ++alarm)
    CHECK(mentions(sheet, fmt::format("\r\n'={0},'={0} text,high,1,3600,1\r\n", alarm)));
  shift.question = {.since = noon + 30h, .now = noon + 20h};
  CHECK(shift.view()["raised"] == 0);
}

}  // namespace signgate::test::history
