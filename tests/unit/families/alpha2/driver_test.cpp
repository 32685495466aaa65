#include "families/alpha2/codec.hpp"
#include "support/onlooker.hpp"
#include "unit/checks.hpp"

namespace signgate::test::alpha2_family {

using namespace signgate::alpha2;

TEST_CASE("alpha2: points are polled, scaled, published on change, and written only if writable") {
  Rig rig(Rig::one("mitsubishi-alpha2", R"(points:
  oven: {address: CW3, scale: 0.1}
  limit: {address: CW4, scale: 0.1, writable: true, topic: limit}
  lamp: {address: O1, writable: true}
  shift: {address: TS9, writable: true}
  spare: {address: CW77}
  mistaken: {address: CW78})"));
  device::Simulator& plc = *rig.drop("sign").simulator;
  CHECK(plc.set("CW3", "-123"));
  CHECK(plc.set("CW77", "unset"));
  CHECK(plc.set("TS78", R"({"kind": "monthly", "day": 1, "time": "06:00", "on": true})"));
  rig.run_for(10s);
  CHECK(rig.retained["sg/sign/point/oven"] == "-12.3");
  CHECK(std::count_if(rig.published.begin(), rig.published.end(),
                      [](const auto& message) { return message.topic.ends_with("/oven"); }) == 1);
  CHECK(!rig.retained.contains("sg/sign/point/spare"));
  CHECK(rig.logged("reading CW77: error 03: device error"));
  CHECK(rig.logged("reading CW78: the reply has another size"));

  rig.set("lamp", "ON");
  rig.publish("limit", "24.5");
  rig.set("shift", R"({"kind": "monthly", "day": 1, "time": "06:00", "on": true})");
  rig.set("oven", "1");
  rig.set("limit", "4000");
  rig.publish("limit", "1", true);
  rig.run_for(500ms);
  CHECK(rig.retained["sg/sign/point/lamp"] == "true");
  CHECK(rig.inspect()["values"]["CW4"] == 245);
  CHECK(mentions(rig.retained["sg/sign/point/shift"], "monthly"));
  CHECK(rig.results.size() == 6);
  rig.restart(false);
  rig.run_for(5s);
  CHECK(rig.inspect()["writes"] == 3);
  CHECK(rig.objections == Words{});
}

TEST_CASE("alpha2: commands reach every device type, the program, the clock and the display") {
  Rig rig(
      Rig::one("mitsubishi-alpha2",
               "address: 4\nallow: [write, run, stop, set_clock, sync_clock, write_time_switch]"));
  Json values = json(
      "{'I15': true, 'EI4': true, 'O9': true, 'EO1': true, 'K8': true, 'E4': true, 'A1': true, "
      "'N4': true, 'CB100': true}");
  for (int number = 1; number <= 100; ++number) values[fmt::format("CW{}", number)] = -number;
  CHECK(outcome(rig.command("write", dump({{"values", values}}))) == "confirmed");
  CHECK(rig.inspect()["writes"] == 3);
  CHECK(outcome(rig.command("write", R"({"values": {"O1": 1, "M1": 1}})")) ==
        "rejected bad_argument");
  values.update({{"M24", false}, {"AI8", 0}});
  Words names;
  for (const auto& item : values.items()) names.push_back(item.key());
  CHECK(rig.command("read", dump({{"addresses", names}}))["data"]["values"] == values);

  rig.command("stop");
  CHECK(rig.inspect()["running"] == false);
  rig.command("run");
  CHECK(rig.inspect()["running"] == true);
  rig.command("write_time_switch",
              R"({"number": 2, "kind": "weekly", "days": ["Sat"], "time": "7:30", "on": "on"})");
  CHECK(rig.command("read_time_switch", R"({"number": 2})")["data"]["weeks"].size() == 5);
  CHECK(rig.command("read_clock")["data"]["status"] == "invalid");
  rig.command("set_clock", R"({"date": "2004-05-30", "time": "10:11", "adjust": -2})");
  CHECK(rig.frames_with(hex("02 0B 41 04 21 D4 07 05 1E 0A 0B 00 F8 03 71 02")) == 1);
  rig.command("sync_clock");
  const Json clock = rig.command("read_clock")["data"];
  CHECK(clock["date"] != "2004-05-30");
  CHECK(clock["adjust"] == -2);
  for (const char* line : {"Größe 12°   ", "Альфа ХЛ    "}) {
    CHECK(rig.drop("sign").simulator->set("display", line));
    CHECK(rig.command("read_display")["data"]["lines"][0] == line);
  }
  CHECK(outcome(rig.command("line_check")) == "confirmed");
  CHECK(rig.objections == Words{});
}

TEST_CASE("alpha2: a value that the controller has already is not written again") {
  for (const auto& [keys, writes] : {std::pair("", 2), std::pair("write_unchanged: true\n", 21)}) {
    Rig rig(
        Rig::one("mitsubishi-alpha2", keys + "points: {goal: {address: CW3, writable: true}}"s));
    for (int i = 0; i < 20; ++i)
      CHECK(outcome(rig.command("set", R"({"point": "goal", "value": 12})")) == "confirmed");
    // Its program may have changed it since the last poll.
    CHECK(rig.drop("sign").simulator->set("CW3", "0"));
    CHECK(rig.command("set", R"({"point": "goal", "value": 12})")["data"]["written"] == true);
    CHECK(rig.inspect()["writes"] == writes);
  }
}

TEST_CASE("alpha2: the driver and verify cope with each other reading of the manual") {
  Rig plain(Rig::one("mitsubishi-alpha2"));
  for (const std::string_view quirk : plain.drop("sign").simulator->quirks()) {
    INFO(std::string(quirk));
    Rig rig(Rig::one("mitsubishi-alpha2",
                     "points: {a: {address: CW1}, b: {address: CW2}, c: {address: CW3}}"));
    rig.switch_on({std::string(quirk)});
    CHECK(rig.drop("sign").simulator->set("CW2", "unset"));
    CHECK(rig.drop("sign").simulator->set("CW3", "7"));
    rig.run_for(5s);
    CHECK(rig.plant().find("sign")->points() ==
          std::vector<std::optional<std::string>>{"0", std::nullopt, "7"});
    CHECK(rig.command("read_display")["data"]["lines"][0] == "Alpha2      ");
    const bool has_clock = quirk != "clock_unreadable";
    CHECK(rig.command("read_clock")["data"].value("date", "") == (has_clock ? "2004-01-01" : ""s));
    rig.stop(true);
    const Verified verified = verify_sign(rig, false);
    CHECK(verified.result.has_value());
    CHECK(verified.findings.unsettled.empty() == has_clock);
  }
}

}  // namespace signgate::test::alpha2_family
