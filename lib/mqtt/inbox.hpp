#pragma once

#include <condition_variable>
#include <deque>
#include <mutex>
#include <utility>

#include "mqtt/limits.hpp"

namespace signgate::mqtt {

struct ConnectionInfo {
  std::uint64_t connection = 0;  // counts them
  std::string broker;            // its URL
  bool version_5 = false;
  bool resumed = false;  // the broker has kept the session
  Limits limits;
  bool is_persistent = false;  // it has been asked to keep it

  /// For the log.
  std::string text() const { return broker + (version_5 ? " (MQTT 5)" : " (MQTT 3.1.1)"); }
};

struct Event {
  enum class Kind {
    message,     // what the broker kept through a gap can come before `connected`
    connected,   // with the subscriptions of the options in place
    subscribed,  // the broker has answered one change of subscriptions
    trouble,
    lost,    // also for each attempt that fails
    closed,  // nothing more will come
  };

  Kind kind = Kind::message;
  Message message;      // connected and lost: the will of the last CONNECT, if one was sent
  std::string text;     // lost and trouble: why, unless it was meant
  ConnectionInfo info;  // connected
};

/// Carries events from Paho's threads to the event loop, whole and in order. When it is full, the
/// next message waits, unacknowledged, and so the broker has to.
class Inbox {
 public:
  static constexpr std::size_t most_events = 10'000;
  static constexpr std::size_t most_bytes = 8 << 20;

  /// `wake` is called, on any thread, when the inbox stops being empty.
  explicit Inbox(std::function<void()> wake) : wake_(std::move(wake)) {}

  /// Blocks for a message while it is full. Paho's one mutex is held meanwhile, so whoever takes
  /// from here must never call Paho.
  void put(Event event) {
    {
      std::unique_lock lock(mutex_);
      if (event.kind == Event::Kind::message)
        emptied_.wait(lock, [&] { return has_room() || abandoned_; });
      if (abandoned_) return;
      bytes_ += event.message.size() + event.message.response_topic.size();
      events_.push_back(std::move(event));
      if (events_.size() > 1) return;
    }
    wake_();
  }

  std::deque<Event> take() {
    const std::lock_guard lock(mutex_);
    bytes_ = 0;
    emptied_.notify_all();
    return std::exchange(events_, {});
  }

  bool is_empty() const {
    const std::lock_guard lock(mutex_);
    return events_.empty();
  }

  bool is_full() const {
    const std::lock_guard lock(mutex_);
    return !has_room();
  }

  /// Nobody will take any more, so nobody is to wait.
  void abandon() {
    const std::lock_guard lock(mutex_);
    abandoned_ = true;
    emptied_.notify_all();
  }

 private:
  bool has_room() const { return events_.size() < most_events && bytes_ < most_bytes; }

  std::function<void()> wake_;
  mutable std::mutex mutex_;
  std::condition_variable emptied_;
  std::deque<Event> events_;
  std::size_t bytes_ = 0;
  bool abandoned_ = false;
};

}  // namespace signgate::mqtt
