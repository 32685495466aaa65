#pragma once

#include <deque>
#include <unordered_map>

#include "mqtt/message.hpp"

namespace signgate::mqtt {

/// What waits to be published. A retained topic keeps only its newest payload; other messages keep
/// their order, and the oldest go when there are too many. The two kinds take turns.
class Outbox {
 public:
  static constexpr std::size_t most_bytes = 16 << 20;

  void put(Message message);
  std::optional<Message> take();
  /// For a message that may not have arrived.
  void put_back(Message message);

  void drop_transient();
  void drop_retained();

  bool empty() const { return events_.empty() && retained_order_.empty(); }
  std::uint64_t dropped() const { return dropped_; }

 private:
  Message take_event();

  std::deque<Message> events_;
  std::size_t event_bytes_ = 0;
  std::deque<std::string> retained_order_;
  std::unordered_map<std::string, Message> retained_;  // bounded by the plant's own topics
  bool retained_turn_ = false;
  std::uint64_t dropped_ = 0;
};

}  // namespace signgate::mqtt
