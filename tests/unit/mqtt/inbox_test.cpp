#include "mqtt/inbox.hpp"

#include <thread>

#include "unit/checks.hpp"

namespace signgate::test {

TEST_CASE("a full inbox makes the sender wait, and loses and reorders nothing") {
  mqtt::Inbox inbox([] {});
  constexpr std::size_t flood = 3 * mqtt::Inbox::most_events;
  std::thread sender([&] {
    for (std::size_t i = 0; i < flood; ++i)
      inbox.put({.message = {std::to_string(i % 2), std::to_string(i)}});
  });
  std::size_t in_order = 0;
  for (int round = 0; round < 3; ++round) {
    while (!inbox.is_full()) std::this_thread::yield();
    const std::deque<mqtt::Event> events = inbox.take();
    CHECK(events.size() == mqtt::Inbox::most_events);
    for (const mqtt::Event& event : events)
      in_order += event.message.payload == std::to_string(in_order) ? 1 : 0;
  }
  sender.join();
  CHECK(in_order == flood);
}

TEST_CASE("an inbox that is abandoned holds nobody up") {
  mqtt::Inbox inbox([] {});
  inbox.put({.message = {"large", std::string(mqtt::Inbox::most_bytes, 'x')}});
  REQUIRE(inbox.is_full());
  std::thread sender([&] { inbox.put({.message = {"next"}}); });
  inbox.abandon();
  sender.join();
  CHECK(inbox.take().size() == 1);
}

}  // namespace signgate::test
