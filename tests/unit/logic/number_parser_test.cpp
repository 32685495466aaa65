#include "logic/number_parser.hpp"

#include "unit/checks.hpp"

namespace signgate::test::number_parsing {

using logic::read_measurement;

TEST_CASE("a number is read as people and PLCs spell it") {
  const std::pair<const char*, double> cases[] = {{"500,20", 500.2},
                                                  {"0,500", 0.5},
                                                  {"1234,500", 1234.5},
                                                  {"-1,5", -1.5},
                                                  {"1.500", 1.5},
                                                  {"1,234.5", 1234.5},
                                                  {"1.234,5", 1234.5},
                                                  {"1,234,567", 1234567},
                                                  {"1.234.567", 1234567},
                                                  {"1 234,5", 1234.5},
                                                  {"1\u202F234", 1234},
                                                  {"1'234.5", 1234.5},
                                                  {"\u22125", -5},
                                                  {"20.6 ℃", 20.6},
                                                  {"20,6°C", 20.6},
                                                  {"20.6C", 20.6},
                                                  {"85%", 85},
                                                  {"12kg", 12},
                                                  {"3 m3/h", 3},
                                                  {"10 A", 10},
                                                  {"16#FF", 255},
                                                  {"W#16#00_FF", 255},
                                                  {"2#1010", 10},
                                                  {"INT#-5", -5},
                                                  {"INT#16#FFFF", -1},
                                                  {"0xFFFFFFFF", 4294967295},
                                                  {"0.10000000149011612", 0.1},
                                                  {"23.1000003814697", 23.1},
                                                  {"1234567.125", 1234567.125},
                                                  {"0.1234567890123456", 0.1234567890123456}};
  for (const auto& entry : cases)
    CHECK_MESSAGE(read_measurement(entry.first).value_or(-99) == entry.second,
                  std::string(entry.first));
}

TEST_CASE("what could mean two things, or is no number, is refused") {
  for (const char* text : {"1,500", "-12,345", "999,999 kg"})
    CHECK(mentions(read_measurement(text).error().message, "could mean"));
  for (const char* text :
       {"",    "-",   "kg",    "1,2,3",      "1.2.3",         "12 34",  "1,23.4",
        "10A", "5k",  "5 k",   "3 million",  "404 Not Found", "0 Bad",  "20.6 °C (stale)",
        "1F",  "5-",  "12:30", "2026-12-21", "5 of 10",       "1h 30m", "T#5s",
        "16#", "1,5,"})
    CHECK_MESSAGE(!read_measurement(text), std::string(text));
}

}  // namespace signgate::test::number_parsing
