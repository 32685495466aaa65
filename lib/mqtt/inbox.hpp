#pragma once

#include <functional>
#include <mutex>
#include <unordered_map>
#include <vector>

#include "mqtt/message.hpp"

namespace signgate::mqtt {

struct Event {
  enum class Kind { message, connected, lost, trouble };

  Kind kind = Kind::message;
  Message message;   // connected and lost: the connection's will, if a broker took it
  std::string text;  // connected: to whom. lost and trouble: why, unless it was meant
};

/// Carries events from Paho's threads to the event loop. When it is full, each topic keeps its
/// newest message: blocking instead would deadlock, as Paho calls us with its one mutex held.
class Inbox {
 public:
  static constexpr std::size_t most_events = 20'000;
  static constexpr std::size_t most_bytes = 16 << 20;

  /// `wake` is called, on any thread, when the inbox stops being empty.
  explicit Inbox(std::function<void()> wake) : wake_(std::move(wake)) {}

  void put(Event event);
  std::vector<Event> take();
  std::uint64_t dropped() const;

 private:
  bool absorb_overflow(Event& event);

  std::function<void()> wake_;
  mutable std::mutex mutex_;
  std::vector<Event> events_;
  std::unordered_map<std::string, std::size_t>
      overflow_;  // by topic, the event that the next one replaces
  std::size_t bytes_ = 0;
  std::uint64_t dropped_ = 0;
};

}  // namespace signgate::mqtt
