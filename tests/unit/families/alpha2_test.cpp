#include "families/alpha2/codec.hpp"
#include "families/alpha2/time_switch.hpp"
#include "support/onlooker.hpp"
#include "unit/checks.hpp"

namespace signgate::test::alpha2_family {

using namespace signgate::alpha2;

std::vector<Address> addresses(const Words& names) {
  std::vector<Address> all;
  for (const std::string& name : names) all.push_back(read_address(name).value());
  return all;
}

Bytes write_one(const char* name, const Json& value) {
  const Address address = read_address(name).value();
  return write(0, std::vector<Assignment>{{address, encode_value(address, value).value()}});
}

/// Checks the reply, and returns its data.
Bytes answer(const Bytes& request, const char* reply, std::optional<int> size = std::nullopt) {
  const bus::Matcher match = reply_to(request, size);
  check_reply_is_found(match, hex(reply), "\x02\x03\x21\x06");
  return decode_reply(match(hex(reply)).frame).value();
}

TEST_CASE("alpha2: the manual's exchanges") {
  CHECK(line_check(0) == hex("02 03 40 00 05"));
  CHECK(answer(line_check(0), "02 03 40 00 06").empty());
  CHECK(read(0, addresses({"O1"})) == hex("02 07 41 00 00 01 42 01 00 03 85 00"));
  CHECK(answer(read(0, addresses({"O1"})), "02 03 40 00 21 02 05 41 00 00 01 00 03 42 00", 1) ==
        hex("01 00"));
  CHECK(read(0, addresses({"CW5", "cw06"})) == hex("02 0A 41 00 00 02 69 05 00 69 06 00 03 20 01"));
  CHECK(answer(read(0, addresses({"CW5", "CW6"})),
               "02 03 40 00 21 02 08 41 00 00 02 32 00 0F 00 03 84 00",
               4) == hex("02 32 00 0F 00"));
  const std::pair<Bytes, const char*> acknowledged[] = {
      {write_one("O1", true), "02 08 41 00 01 01 42 01 00 01 03 87 00"},
      {write_one("CW3", 4369), "02 09 41 00 01 01 69 03 00 11 11 03 D1 00"},
      {run(0, true), "02 04 41 00 10 01 03 52 00"},
      {run(0, false), "02 04 41 00 10 00 03 51 00"}};
  for (const auto& [request, printed] : acknowledged) {
    CHECK(request == hex(printed));
    CHECK(answer(request, "02 03 40 00 21 02 03 40 00 06").empty());
  }
  const Bytes clock =
      write_clock(4, {.year = 2004, .month = 5, .day = 30, .hour = 10, .minute = 11}, -8);
  CHECK(clock == hex("02 0B 41 04 21 D4 07 05 1E 0A 0B 00 F8 03 71 02"));
  CHECK(answer(clock, "02 03 40 04 21 02 03 40 04 06").empty());
}

TEST_CASE("alpha2: the manual's four time switches, both ways") {
  const std::tuple<const char*, const char*, const char*> switches[] = {
      {"TS1",
       "{'kind': 'weekly', 'weeks': [1], 'days': ['mon', 'wed', 'fri'], 'time': '10:00', 'on': "
       "true}",
       "02 0B 41 00 01 01 69 01 00 80 0A A5 01 03 DD 01"},
      {"TS2", "{'kind': 'date', 'date': '2002-02-20', 'time': '12:00', 'on': false}",
       "02 0B 41 00 01 01 69 02 00 81 85 46 00 03 FA 01"},
      {"TS3", "{'kind': 'monthly', 'day': 25, 'time': '08:35', 'on': true}",
       "02 0B 41 00 01 01 69 03 00 89 03 94 47 03 16 02"},
      {"TS4", "{'kind': 'yearly', 'month': 12, 'day': 24, 'time': '18:15', 'on': true}",
       "02 0B 41 00 01 01 69 04 00 91 19 89 1F 03 02 02"}};
  for (const auto& [name, setting, printed] : switches) {
    CHECK(write_one(name, json(setting)) == hex(printed));
    CHECK(answer(hex(printed), "02 03 40 00 21 02 03 40 00 06").empty());
    CHECK(decode_time_switch(hex(printed).substr(9, 4)) == json(setting));
  }
  CHECK(!encode_time_switch(
      json("{'kind': 'yearly', 'month': 2, 'day': 30, 'time': '1:00', 'on': true}")));
  CHECK(!encode_time_switch(
      json("{'kind': 'monthly', 'days': ['mon'], 'day': 3, 'time': '1:00', 'on': true}")));
  CHECK(decode_time_switch(hex("00 00 00 00"))["kind"] == "unknown");
}

TEST_CASE("alpha2: data is framed by length, and errors come in words") {
  const Bytes request = read(0, addresses({"CW1", "CW2", "CW3"}));
  CHECK(answer(request, "02 03 40 00 21 02 0A 41 00 00 03 02 04 40 00 15 03 03 A2 00", 6) ==
        hex("03 02 04 40 00 15 03"));
  for (const char* nak : {"02 04 40 00 15 03", "02 03 40 00 21 02 04 41 00 15 03"}) {
    CHECK(mentions(decode_reply(reply_to(request, 6)(hex(nak)).frame).error().message,
                   "device error"));
  }
  CHECK(reply_to(request, 6)(hex("02 04 40 00 15 01")).verdict == bus::Match::Verdict::send_again);
}

TEST_CASE("alpha2: batches reach the manual's limits") {
  const auto reads = [](const char* name) { return fitting(addresses(Words(100, name))); };
  const auto writes = [](const char* name) {
    return fitting(std::vector<Assignment>(100, {*read_address(name)}));
  };
  CHECK(std::array{reads("CB1"), reads("CW1"), reads("TS1")} ==
        std::array<std::size_t, 3>{82, 82, 61});
  CHECK(std::array{writes("CB1"), writes("CW1"), writes("TS1")} ==
        std::array<std::size_t, 3>{61, 49, 35});
}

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
