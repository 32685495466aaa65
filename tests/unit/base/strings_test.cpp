#include "unit/checks.hpp"

namespace signgate::test {

TEST_CASE("a slip of the finger, or one word of a name, gets the name that was meant") {
  const Words names{"address", "add", "from", "scale", "stale_after", "Rate", "priority"};
  for (const auto& [typed, meant] : {std::pair("adress", "address"),
                                     {"adres", "address"},
                                     {"form", "from"},
                                     {"prioirty", "priority"},
                                     {"RATE", "Rate"},
                                     {"ad", "add"},
                                     {"stale", "stale_after"}})
    CHECK(suggest(typed, names) == fmt::format("did you mean '{}'?", meant));
}

TEST_CASE("another word gets the choices, and no guess") {
  const Words names{"add",         "from",      "large",          "s",   "on_delay", "off_delay",
                    "clear_queue", "alpha-420", "text_variables", "cat", "cut"};
  for (const char* typed : {"for", "ack", "orange", "", "x", "delay", "clear_alarm", "alpha-2",
                            "alpha-4120", "text", "cot"})
    CHECK(suggest(typed, names) == "use one of: " + join(names));
  CHECK(suggest("orange", Words(51, "large")) == "none of the 51 is like it");
}

TEST_CASE("a quoted text keeps its letters, and shows control codes and stray bytes as numbers") {
  CHECK(quote("Öfen 20°C Стоп") == "'Öfen 20°C Стоп'");
  CHECK(quote("\x1B[2J\xC2\x9B\xD6 \xC3") == R"('\x1B[2J\xC2\x9B\xD6 \xC3')");
}

}  // namespace signgate::test
