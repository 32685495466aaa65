#include "families/alpha_industrial/codec.hpp"
#include "unit/checks.hpp"

namespace signgate::test::alpha_industrial_codec {

using namespace signgate::alpha_industrial;
using Function = control::Function;
using Registers = std::vector<Word>;

TEST_CASE("alpha industrial: the manual's Ctrl-T and Ctrl-V frames") {
  CHECK(control::message(Function::trigger, 45, 255) == "\02445\r");
  CHECK(control::message(Function::trigger, 39, 31) == "\02439\\1\\31\r");
  CHECK(control::message(Function::add, 2011, 255) == "\0242011\\2\\255\r");
  CHECK(control::message(Function::add, 348, 55) == "\024348\\2\\55\r");
  CHECK(control::message(Function::remove, 367, 4) == "\024367\\3\\4\r");
  CHECK(control::message(Function::remove, -1, 24) == "\024-1\\3\\24\r");
  CHECK(control::number(0, 2395, 255) == "\0262395\\0\\255\r");
  CHECK(control::number(5, 87, 6) == "\02687\\5\\6\r");
  CHECK(control::text(5, "Ann", 6) == "\026\"Ann\"\\5\\6\r");
}

TEST_CASE("alpha industrial: the manual's Modbus requests") {
  CHECK(heartbeat_frame == ":00\r\n");
  CHECK(modbus::write_one(255, remove_register, 0xFFFF) == ":FF060065FFFF98\r\n");
  CHECK(modbus::write_one(1, remove_register, 0xFFFF) == ":01060065FFFF96\r\n");
  CHECK(modbus::write_one(1, queue_register, 99) == ":01060066006330\r\n");
  CHECK(modbus::write_one(255, queue_register, 1) == ":FF060066000194\r\n");
  CHECK(modbus::write_one(255, queue_register, 800) == ":FF060066032072\r\n");
  CHECK(modbus::write_many(19, add_register, Registers{15, 45}) == ":13100064000204000F002D37\r\n");
  CHECK(modbus::write_many(255, add_register, Registers{3, 2}) == ":FF1000640002040003000282\r\n");
  CHECK(modbus::write_one(255, 19, 3656) == ":FF0600130E4892\r\n");
  CHECK(modbus::write_one(5, 31, 612) == ":0506001F026470\r\n");
  CHECK(modbus::write_many(255, 0, Registers{24, 53, 56}) == ":FF10000000030600180035003863\r\n");
  CHECK(modbus::write_many(3, 0, Registers{23, 734, 7}) == ":03100000000306001702DE0007E6\r\n");
  CHECK(modbus::read(10, queue_register, 3) == ":0A03006600038A\r\n");
  CHECK(modbus::read(20, 1, 3) == ":140300010003E5\r\n");
}

TEST_CASE("alpha industrial: the manual's replies, split anywhere or behind noise") {
  const std::tuple<Bytes, Bytes, Registers> exchanges[] = {
      {":01060065FFFF96\r\n", ":01060065FFFF96\r\n", {}},
      {":01060066006330\r\n", ":01060066006330\r\n", {}},
      {":13100064000204000F002D37\r\n", ":13100064000277\r\n", {}},
      {":0506001F026470\r\n", ":0506001F026470\r\n", {}},
      {":03100000000306001702DE0007E6\r\n", ":031000000003EA\r\n", {}},
      {":0A03006600038A\r\n", ":0A030600040006000BD8\r\n", {4, 6, 11}},
      {":140300010003E5\r\n", ":140306002C003F000177\r\n", {44, 63, 1}}};
  for (const auto& [request, reply, registers] : exchanges) {
    check_reply_is_found(modbus::reply_to(request), reply, ":\r\n01AF");
    CHECK(modbus::decode_reply(reply).value() == registers);
  }
}

TEST_CASE("alpha industrial: a damaged or foreign frame is no reply") {
  const bus::Matcher match = modbus::reply_to(":140300010003E5\r\n");
  for (const char* other : {":140306002C003F000178\r\n", ":0A030600040006000BD8\r\n",
                            ":140302002CBB\r\n", ":140300010003E5\r\n"}) {
    CHECK(match(other).verdict == bus::Match::Verdict::incomplete);
  }
  CHECK(modbus::decode_reply(match(":14830267\r\n").frame).error().message ==
        "Modbus exception 2: illegal register");
}

TEST_CASE("inview: the LRC of a packet is that of the manuals' two heartbeat frames") {
  using alpha_industrial::Framing;
  const Framing with_lrc{Framing::Address::broadcast, true};
  CHECK(alpha_industrial::function_01_frame(1, "\001ZFF\002E01\004", with_lrc) ==
        ":FF010064\001ZFF\002E01\0049C\r\n");
  CHECK(alpha_industrial::function_01_frame(1, "\001ZFF\002E00\004", with_lrc) ==
        ":FF010064\001ZFF\002E00\0049D\r\n");
}

}  // namespace signgate::test::alpha_industrial_codec
