#include "mqtt/inbox.hpp"
#include "mqtt/outbox.hpp"
#include "unit/checks.hpp"

namespace signgate::test {

TEST_CASE("a full inbox keeps the newest message of each topic") {
  int wakes = 0;
  mqtt::Inbox inbox([&] { ++wakes; });
  constexpr int flood = 3 * mqtt::Inbox::most_events;
  for (int i = 0; i < flood; ++i)
    inbox.put({.message = {std::to_string(i % 2), std::to_string(i)}});
  const std::vector<mqtt::Event> events = inbox.take();
  CHECK(wakes == 1);
  REQUIRE(events.size() == mqtt::Inbox::most_events + 2);
  CHECK(events.back().message.payload == std::to_string(flood - 1));
  CHECK(inbox.dropped() == flood - events.size());
}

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
