#pragma once

#include <deque>
#include <unordered_map>
#include <utility>

#include "mqtt/message.hpp"

namespace signgate::mqtt {

/// What waits to be published. A retained topic keeps only its newest payload; other messages keep
/// their order, and the oldest go when there are too many. The two kinds take turns.
class Outbox {
 public:
  static constexpr std::size_t most_bytes = 16 << 20;

  void put(Message message) {
    if (message.retained && !message.transient) {
      const std::string topic = message.topic;
      if (!retained_.contains(topic)) retained_order_.push_back(topic);
      retained_[topic] = std::move(message);
      return;
    }
    event_bytes_ += footprint(message);
    events_.push_back(std::move(message));
    for (; event_bytes_ > most_bytes; ++dropped_) take_event();
  }

  std::optional<Message> take() {
    if (empty()) return std::nullopt;
    retained_turn_ = events_.empty() || (!retained_turn_ && !retained_order_.empty());
    if (!retained_turn_) return take_event();
    Message message = std::move(retained_.extract(retained_order_.front()).mapped());
    retained_order_.pop_front();
    return message;
  }

  /// For a message that may not have arrived.
  void put_back(Message message) {
    if (!message.retained || message.transient) {
      event_bytes_ += footprint(message);
      events_.push_front(std::move(message));
    } else if (!retained_.contains(message.topic)) {
      put(std::move(message));
    }
  }

  void drop_transient() {
    for (Message& message : std::exchange(events_, {})) {
      event_bytes_ -= footprint(message);
      if (!message.transient) put(std::move(message));
    }
  }

  void drop_retained() {
    retained_.clear();
    retained_order_.clear();
  }

  bool empty() const { return events_.empty() && retained_order_.empty(); }
  std::uint64_t dropped() const { return dropped_; }

 private:
  static std::size_t footprint(const Message& message) { return sizeof message + message.size(); }

  Message take_event() {
    Message message = std::move(events_.front());
    events_.pop_front();
    event_bytes_ -= footprint(message);
    return message;
  }

  std::deque<Message> events_;
  std::size_t event_bytes_ = 0;
  std::deque<std::string> retained_order_;
  std::unordered_map<std::string, Message> retained_;  // bounded by the plant's own topics
  bool retained_turn_ = false;
  std::uint64_t dropped_ = 0;
};

}  // namespace signgate::mqtt
