#include "mqtt/subscriptions.hpp"

#include "unit/checks.hpp"

namespace signgate::test {

TEST_CASE("a message is a copy once for each further filter that matches it, and only at once") {
  mqtt::CopyFilter filter({mqtt::Subscription{"a/+"}, mqtt::Subscription{"+/b"}});
  const auto copies = [&](const char* topic, TimePoint first, Duration apart) {
    std::string verdicts;
    for (int i = 0; i < 4; ++i)
      verdicts += filter.is_copy({.topic = topic, .payload = "1"}, first + i * apart) ? 'c' : '-';
    return verdicts;
  };
  CHECK(copies("a/b", TimePoint(1h), 1ms) == "-c-c");
  CHECK(copies("a/b", TimePoint(2h), 100ms) == "----");
  CHECK(copies("a/c", TimePoint(3h), 1ms) == "----");
}

}  // namespace signgate::test
