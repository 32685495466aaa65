#include "families/alpha_industrial/codec.hpp"
#include "families/alpha_industrial/message_encoder.hpp"
#include "families/alpha_industrial/write_plan.hpp"
#include "unit/checks.hpp"

namespace signgate::test::alpha_industrial_codec {

using namespace signgate::alpha_industrial;
using Function = control::Function;
using Registers = std::vector<Word>;

Bytes body(const std::string& model, std::string_view source, const ValueForms& forms = {}) {
  return encode_body(model_of({.model = model}), markup(source), forms);
}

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
  CHECK(modbus::write_one(255, remove_register, all_slots) == ":FF060065FFFF98\r\n");
  CHECK(modbus::write_one(1, remove_register, all_slots) == ":01060065FFFF96\r\n");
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

TEST_CASE("alpha industrial: the manual's function 01 frames") {
  CHECK(switch_heartbeat(true) == ":FF010064\001ZFF\002E01\0049C\r\n");
  CHECK(switch_heartbeat(false) == ":FF010064\001ZFF\002E00\0049D\r\n");
  CHECK(function_01_frame(255, packet::clear_memory()) == ":FF010064\001Z00\002E$\004\r\n");
  CHECK(function_01_frame(255, packet::partition(200)) == ":FF010064\001Z00\002Ea00C8\004\r\n");
  CHECK(function_01_frame(255, packet::time(10, 34, true)) ==
        ":FF010064\001Z00\002E 1034\003\002E'S\003\004\r\n");
  CHECK(function_01_frame(255, packet::time(10, 35, false)) ==
        ":FF010064\001Z00\002E 1035\003\002E'M\003\004\r\n");
  CHECK(function_01_frame(255, packet::date(2001, 1, 4)) == ":FF010064\001Z00\002E;010401\004\r\n");
  CHECK(function_01_frame(255, packet::weekday(4)) == ":FF010064\001Z00\002E&5\004\r\n");
  CHECK(function_01_frame(5, packet::new_address(5, 4)) == ":05010064\001Z05\002E704\004\r\n");
  CHECK(function_01_frame(
            255, packet::message(1, 2, body("alpha-4000", "<top><hold 0><left><red>Hello"))) ==
        ":FF010064\001Z00\002A2001\033\"b\011\0361\0341Hello\004\r\n");
  CHECK(function_01_frame(
            255,
            packet::message(
                2, 1, body("alpha-4000", "<middle><hold 0><left><green>Part count = {count}"))) ==
        ":FF010064\001Z00\002A1002\033 b\011\0361\0342Part count = \035A0\035B0\02000\004\r\n");
}

TEST_CASE("alpha industrial: the dialects differ as their manuals do") {
  const ValueForms forms{{"n", {ValueForm::Kind::signed_, 26}}};
  const char* source = "<hold 1><yellow><small>a<normal>{n:05}";
  CHECK(body("alpha-4000", source, forms) == "\033 b\031\0363\0321\0348a\0322\035A1\035B1\02026");
  CHECK(body("inview-p44", source, forms) == "\033 b\025\0360\0321\0343a\0323\035A1\035B1\0201A");
}

TEST_CASE("alpha industrial: attributes and objects follow the manual's tables") {
  const auto after_header = [](std::string_view source, const ValueForms& forms = {}) {
    return body("inview-p92", source, forms).substr(6);
  };
  CHECK(after_header("<flash>a</flash>b") == "\0341\0071a\0070b");
  CHECK(after_header("<wide>a<double-wide>b<standard>c") ==
        "\0341\022\03510a\021\03511b\021\03510c");
  CHECK(after_header("<double-high>a") == "\0341\021\03521a");
  CHECK(after_header("<huge>a") == "\0329\0051\0341a");
  CHECK(after_header("<time><date dd.mm.yy><bitmap 2047>") == "\0341\023\0135\01607FF");
  CHECK(after_header("Ç°õ") == "\0341\010\040\010\111\010\141");
  CHECK(after_header("{t}", {{"t", {ValueForm::Kind::text, 99, 128}}}) == "\0341\035A380\020A63");
  CHECK(body("inview-p44", "a\n<scroll>b") == "\033\"b\027\0360\0341a\033&a\027\0360\0341b");
}

TEST_CASE("alpha industrial: writes are merged or split by least wire time") {
  const auto plan = [](std::initializer_list<int> dirty, Need others) {
    std::array<Need, variable_count> needs{};
    needs.fill(others);
    for (const int number : dirty) needs[number] = Need::write;
    return plan_writes(needs, 60, true);
  };
  // Two single writes with replies are 68 characters; one of n registers is 36 + 4n.
  CHECK(plan({0, 5}, Need::none) == std::vector<Run>{{0, 6}});
  CHECK(plan({0, 9}, Need::none) == std::vector<Run>{{0, 1}, {9, 1}});
  CHECK(plan({0, 2}, Need::keep_out) == std::vector<Run>{{0, 1}, {2, 1}});
  CHECK(plan({}, Need::write) == std::vector<Run>{{0, 60}, {60, 40}});

  std::array<Need, variable_count> needs{};
  needs.fill(Need::write);
  needs[60] = Need::write_with_previous;
  CHECK(plan_writes(needs, 60, true) == std::vector<Run>{{0, 59}, {59, 41}});
}

}  // namespace signgate::test::alpha_industrial_codec
