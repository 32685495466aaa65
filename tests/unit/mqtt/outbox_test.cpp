#include "mqtt/outbox.hpp"

#include "unit/checks.hpp"

namespace signgate::test {

TEST_CASE("the outbox keeps results in order, and only the newest retained payload") {
  mqtt::Outbox outbox;
  for (const char* payload : {"1", "2"}) {
    outbox.put({.topic = "state", .payload = payload, .retained = true});
    outbox.put({.topic = "result", .payload = payload});
  }
  outbox.put_back({.topic = "state", .payload = "0", .retained = true});
  Words taken;
  while (const auto message = outbox.take()) taken.push_back(message->topic + message->payload);
  CHECK(taken == Words{"state2", "result1", "result2"});
  for (int i = 0; i < 20; ++i)
    outbox.put({.topic = "result", .payload = std::string(1 << 20, 'x')});
  CHECK(outbox.dropped() == 5);
}

}  // namespace signgate::test
