#include "unit/checks.hpp"

namespace signgate::test::unclaimed_rows {
namespace {

constexpr const char* good = R"(
variables: {oil: {topic: oil}}
buses: {line: {port: /dev/ttyS0}}
devices:
  sign:
    bus: line
    model: inview-p44
    variables:
      total: {topic: total}
      made: {rise: total, max_step: 10}
    messages:
      count: {text: "Made {made}"}
      call: {text: CALL, when: manual}
      hot: {text: HOT, when: {topic: heat, above: 240, deadband: 5}}
      jam: {text: JAM, when: {topic: jam, on_delay: 5s, off_delay: 10min}}
)";

/// It has lost the sign, and with it every source.
constexpr const char* bad = R"(
buses: {line: {port: /dev/ttyS0}}
devices: {other: {bus: line, model: inview-p44, address: 7}}
)";

struct Floor {
  Floor() {
    for (const char* total : {"100", "104"}) hear("total", total);
    for (const char* heat : {"250", "238"}) hear("heat", heat);
    hear("jam", "1");
    rig.command("raise", R"({"message": "call"})");
    rig.command("show", R"({"text": "Visitors", "name": "today"})");
    rig.run_for(6s);
    at_first = active();
  }

  void hear(const std::string& topic, const std::string& payload) {
    rig.publish(topic, payload);
    rig.run_for(200ms);
  }
  void edit(const std::string& yaml) {
    rig.reload(yaml);
    rig.run_for(2s);
  }
  /// With the gateway stalled, a day passes quickly.
  void wait(Duration duration) {
    rig.stall(duration);
    rig.run_for(duration + 1s);
  }
  Words active() { return rig.state()["active"]; }
  std::string made() { return rig.state()["variables"]["made"]["text"]; }
  bool keeps_any() const {
    const auto& rows = rig.storage.documents;
    return std::any_of(rows.begin(), rows.end(), [](const auto& row) {
      return row.first.starts_with("unclaimed/") && mentions(row.first, "sign");
    });
  }

  Rig rig{good};
  Words at_first;
};

}  // namespace

TEST_CASE("undoing a bad edit brings back counts, latches, notices and raised messages") {
  for (const std::string meanwhile :
       {"nothing", "a stop", "a kill", "another reload", "23 hours"}) {
    INFO(meanwhile);
    Floor floor;
    REQUIRE(floor.at_first.size() == 5);
    floor.edit(bad);
    if (meanwhile == "a stop" || meanwhile == "a kill") floor.rig.restart(meanwhile == "a stop");
    if (meanwhile == "another reload") floor.edit(bad);
    if (meanwhile == "23 hours") floor.wait(23h);
    floor.edit(good);
    // Nothing is claimed of a source that has yet to speak.
    CHECK(!contains(floor.active(), "hot"));
    CHECK(!contains(floor.active(), "jam"));

    floor.hear("total", "130");  // more than max_step, as readings were missed
    floor.hear("heat", "238");
    floor.hear("jam", "1");
    floor.rig.run_for(1s);
    CHECK(floor.made() == "30");
    CHECK(floor.active() == floor.at_first);
    CHECK(!floor.keeps_any());

    floor.rig.run_for(11s);
    floor.rig.restart(false);
    floor.rig.run_for(3s);
    CHECK(floor.made() == "30");
    CHECK(floor.active() == floor.at_first);
  }
}

TEST_CASE("a notice comes back with what it names, though the edits leave its sign alone") {
  const std::string sign = Rig::one("inview-p44");
  const std::string whole =
      "variables: {oil: {topic: oil}}\n"
      "schedules: {day: {times: [00:00-12:00, 12:00-00:00]}}\n" +
      sign;
  for (const std::string notice : {R"({"name": "n", "markup": "Oil {oil}"})",
                                   R"({"name": "n", "text": "Oil --", "schedule": "day"})"}) {
    for (const std::string meanwhile : {"nothing", "a kill", "a successor"}) {
      INFO(notice, ", and ", meanwhile);
      Rig rig(whole);
      REQUIRE(rig.command("show", notice)["status"] == "confirmed");
      rig.reload(sign);
      rig.run_for(5s);
      CHECK(rig.state()["active"].empty());
      if (meanwhile == "a kill") rig.restart(false);
      if (meanwhile == "a successor") rig.command("show", R"({"name": "n", "text": "Later"})");
      rig.reload(whole);
      const Words expected{meanwhile == "a successor" ? "Later" : "Oil --"};
      CHECK(rig.shows(expected));
      rig.run_for(3s);
      rig.restart(false);
      rig.run_for(5s);
      CHECK(rig.pages() == expected);
    }
  }
}

TEST_CASE("a count loses no parts to a misspelt topic, and gains none from another counter") {
  std::string misspelt = good;
  replace_all(misspelt, "topic: total", "topic: totl");
  for (const std::string meanwhile : {"nothing", "a kill", "the other topic speaks"}) {
    INFO(meanwhile);
    Floor floor;
    floor.edit(misspelt);
    if (meanwhile == "a kill") floor.rig.restart(false);
    if (meanwhile == "the other topic speaks") floor.hear("totl", "105");
    floor.edit(good);
    for (const char* total : {"130", "131"}) floor.hear("total", total);
    CHECK(floor.made() == (meanwhile == "the other topic speaks" ? "5" : "31"));
  }
}

TEST_CASE("what nothing has claimed for a day is gone, though there were reloads between") {
  Floor floor;
  floor.edit(bad);
  floor.wait(13h);
  floor.edit(bad);
  CHECK(floor.keeps_any());
  floor.wait(12h);
  floor.edit(bad);
  CHECK(!floor.keeps_any());
  floor.edit(good);
  floor.hear("total", "130");
  floor.hear("heat", "238");
  floor.rig.run_for(1s);
  CHECK(floor.made() == "0");
  CHECK(floor.active() == Words{"count"});
}

TEST_CASE("a clock that jumps ahead does not end the day") {
  Floor floor;
  floor.edit(bad);
  floor.rig.wall_offset += 24h * 30;
  floor.rig.run_for(10s);
  floor.edit(good);
  floor.hear("total", "105");
  floor.rig.run_for(1s);
  CHECK(floor.made() == "5");
}

TEST_CASE("an off-delay that comes back counts from the edit, and not from its undoing") {
  for (const Duration away : {1min, 11min}) {
    Floor floor;
    floor.edit(bad);
    floor.wait(away);
    floor.edit(good);
    floor.hear("jam", "0");
    floor.rig.run_for(1s);
    CHECK(contains(floor.active(), "jam") == (away == 1min));
  }
}

TEST_CASE("a notice whose variable an edit has removed comes back with that variable") {
  Rig rig(Rig::one("inview-p44", "variables: {n: {}}"));
  rig.set("n", "1");
  rig.command("show", R"({"markup": "Lot {n}"})");
  REQUIRE(rig.shows({"Lot 1"}));
  rig.reload(Rig::one("inview-p44", "variables: {m: {}}"));
  rig.run_for(2s);
  CHECK(rig.state()["active"].empty());
  rig.reload(Rig::one("inview-p44", "variables: {n: {}}"));
  rig.set("n", "2");
  CHECK(rig.shows({"Lot 2"}));
}

}  // namespace signgate::test::unclaimed_rows
