#include "mqtt/inbox.hpp"

#include <utility>

namespace signgate::mqtt {
namespace {

std::size_t bytes_in(const Event& event) {
  const Message& message = event.message;
  return message.topic.size() + message.payload.size() + message.response_topic.size() +
         message.correlation.size();
}

}  // namespace

void Inbox::put(Event event) {
  {
    const std::lock_guard lock(mutex_);
    const bool full = events_.size() >= most_events || bytes_ >= most_bytes;
    if (full && event.kind == Event::Kind::message && absorb_overflow(event)) return;
    bytes_ += bytes_in(event);
    events_.push_back(std::move(event));
    if (events_.size() > 1) return;
  }
  wake_();
}

bool Inbox::absorb_overflow(Event& event) {
  const bool has_room = bytes_ < 2 * most_bytes;
  const auto earlier = overflow_.find(event.message.topic);
  if (earlier == overflow_.end() && has_room && overflow_.size() < most_events) {
    overflow_.emplace(event.message.topic, events_.size());
    return false;
  }
  ++dropped_;
  if (earlier != overflow_.end() &&
      (has_room || bytes_in(event) <= bytes_in(events_[earlier->second]))) {
    bytes_ = bytes_ + bytes_in(event) - bytes_in(events_[earlier->second]);
    events_[earlier->second] = std::move(event);
  }
  return true;
}

std::vector<Event> Inbox::take() {
  const std::lock_guard lock(mutex_);
  overflow_.clear();
  bytes_ = 0;
  return std::exchange(events_, {});
}

std::uint64_t Inbox::dropped() const {
  const std::lock_guard lock(mutex_);
  return dropped_;
}

}  // namespace signgate::mqtt
