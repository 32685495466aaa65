#include "families/alpha_industrial/message_encoder.hpp"

#include "families/alpha_industrial/codec.hpp"
#include "unit/checks.hpp"

namespace signgate::test::inview_encoder {

using namespace alpha_industrial;

Bytes body(const std::string& model, std::string_view source, const ValueForms& forms = {}) {
  return encode_body(model_of({.model = model}), markup(source), forms);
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

}  // namespace signgate::test::inview_encoder
