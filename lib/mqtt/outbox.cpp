#include "mqtt/outbox.hpp"

#include <utility>

namespace signgate::mqtt {
namespace {

std::size_t footprint(const Message& message) {
  return sizeof message + message.topic.size() + message.payload.size() +
         message.correlation.size();
}

}  // namespace

void Outbox::put(Message message) {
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

void Outbox::put_back(Message message) {
  if (!message.retained || message.transient) {
    event_bytes_ += footprint(message);
    events_.push_front(std::move(message));
  } else if (!retained_.contains(message.topic)) {
    put(std::move(message));
  }
}

std::optional<Message> Outbox::take() {
  if (empty()) return std::nullopt;
  retained_turn_ = events_.empty() || (!retained_turn_ && !retained_order_.empty());
  if (!retained_turn_) return take_event();
  Message message = std::move(retained_.extract(retained_order_.front()).mapped());
  retained_order_.pop_front();
  return message;
}

void Outbox::drop_transient() {
  for (Message& message : std::exchange(events_, {})) {
    event_bytes_ -= footprint(message);
    if (!message.transient) put(std::move(message));
  }
}

void Outbox::drop_retained() {
  retained_.clear();
  retained_order_.clear();
}

Message Outbox::take_event() {
  Message message = std::move(events_.front());
  events_.pop_front();
  event_bytes_ -= footprint(message);
  return message;
}

}  // namespace signgate::mqtt
