#include "base/scalar.hpp"

#include "unit/checks.hpp"

namespace signgate::test {

TEST_CASE("numbers read as people mean them") {
  for (const char* twelve : {"12", "12.0", "012", "1.2e1", " 12\r\n", "+12", "0x0C"})
    CHECK(read_number(twelve) == 12);
  for (const char* none : {"", "12 apples", "1,5", "nan", "inf", "1e999", "--1", "+-1", "0x"})
    CHECK(!read_number(none));
  CHECK(read_number("0x80040001") == 2'147'745'793);
  CHECK(read_number("0xFFFFFFFF") == 4'294'967'295);
  CHECK(!read_number("0x-1"));
}

TEST_CASE("truth has many spellings") {
  for (const char* yes : {"1", "true", "True", "ON", "yes", "2"}) CHECK(read_bool(yes) == true);
  for (const char* no : {"0", "0.0", "FALSE", "off", "No"}) CHECK(read_bool(no) == false);
  CHECK(!read_bool("maybe"));
}

TEST_CASE("durations need their unit") {
  CHECK(read_duration("500ms") == 500ms);
  CHECK(read_duration("1.5 S") == 1500ms);
  CHECK(read_duration("10min") == 10min);
  for (const char* none : {"500", "-1s", "s", "1e30h"}) CHECK(!read_duration(none));
}

TEST_CASE("numbers are written without binary dust, exponents or a negative zero") {
  CHECK(format_number(0.1 * 3) == "0.3");
  CHECK(format_number(0.857 * 100) == "85.7");
  CHECK(format_number(1e15) == "1000000000000000");
  CHECK(format_number(0.00001) == "0.00001");
  CHECK(format_number(-0.04, 1) == "0.0");
  CHECK(format_number(12, 2) == "12.00");
}

TEST_CASE("long ids that differ in their last digit are different values") {
  CHECK(!same_value("340123450000000017", "340123450000000024"));
  CHECK(same_value("00340123450000000017", " 340123450000000017"));
  Rig rig(
      Rig::one("titan", "messages: {m: {text: X, when: {topic: t, equals: 340123450000000017}}}"));
  rig.publish("t", "340123450000000017");
  CHECK(rig.shows({"X"}));
  rig.publish("t", "340123450000000024");
  rig.run_for(1s);
  CHECK(rig.state()["active"].empty());
}

}  // namespace signgate::test
