#include "families/alpha2/codec.hpp"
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

}  // namespace signgate::test::alpha2_family
