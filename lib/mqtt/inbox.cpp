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
    std::unique_lock lock(mutex_);
    if (event.kind == Event::Kind::message)
      emptied_.wait(lock, [&] { return has_room() || abandoned_; });
    if (abandoned_) return;
    bytes_ += bytes_in(event);
    events_.push_back(std::move(event));
    if (events_.size() > 1) return;
  }
  wake_();
}

std::deque<Event> Inbox::take() {
  const std::lock_guard lock(mutex_);
  bytes_ = 0;
  emptied_.notify_all();
  return std::exchange(events_, {});
}

bool Inbox::is_empty() const {
  const std::lock_guard lock(mutex_);
  return events_.empty();
}

bool Inbox::is_full() const {
  const std::lock_guard lock(mutex_);
  return !has_room();
}

void Inbox::abandon() {
  const std::lock_guard lock(mutex_);
  abandoned_ = true;
  emptied_.notify_all();
}

}  // namespace signgate::mqtt
