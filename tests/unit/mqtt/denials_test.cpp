#include "mqtt/denials.hpp"

#include "unit/checks.hpp"

namespace signgate::test::denials {

TEST_CASE("a topic is given up only after the broker has twice hung up on it alone") {
  mqtt::Denials denials;
  TimePoint now;
  denials.published("sg/old", now);
  now += 1min;
  for (const char* topic : {"sg/status", "ha/a/x/config"}) denials.published(topic, now);
  denials.connection_lost(now + 10ms);
  CHECK(!denials.is_suspect("sg/old"));
  CHECK(denials.is_suspect("sg/status"));
  denials.passed_trial("sg/status");
  CHECK(!denials.is_suspect("sg/status"));
  CHECK(!denials.failed_trial("ha/a/x/config"));
  CHECK(!denials.is_given_up("ha/a/x/config"));
  CHECK(denials.failed_trial("ha/a/x/config") == "ha/a/x/config");
  CHECK(denials.is_given_up("ha/a/x/config"));
}

TEST_CASE("denied topics are given up by pattern, but never with one that was accepted") {
  mqtt::Denials denials;
  denials.passed_trial("sg/a/availability");
  (void)denials.failed_trial("sg/a/state");
  CHECK(denials.failed_trial("sg/a/state") == "sg/a/state");
  CHECK(denials.failed_trial("sg/b/state") == "sg/+/state");
  CHECK(denials.failed_trial("sg/b/result") == "sg/b/result");
  CHECK(denials.failed_trial("ha/c/state") == "ha/c/state");
  CHECK(denials.is_given_up("sg/c/state"));
  CHECK(!denials.is_given_up("sg/c/availability"));
}

}  // namespace signgate::test::denials
