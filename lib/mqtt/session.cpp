#include "mqtt/session.hpp"

#include <set>

#include "base/backoff.hpp"
#include "base/strings.hpp"

namespace signgate::mqtt {

Session::Session(BrokerAccess settings, std::optional<Message> will,
                 std::vector<Subscription> subscriptions, std::function<void()> wake,
                 std::unique_ptr<Session> predecessor)
    : settings_(std::move(settings)),
      inbox_(std::move(wake)),
      will_(std::move(will)),
      subscriptions_(std::move(subscriptions)),
      thread_([this, predecessor = std::move(predecessor)]() mutable {
        if (predecessor) take_over_from(std::move(predecessor));
        run();
      }) {}

Session::~Session() { stop(); }

void Session::take_over_from(std::unique_ptr<Session> predecessor) {
  predecessor->stop();
  // The broker counts these as delivered.
  for (Event& event : predecessor->take_events()) {
    if (event.kind == Event::Kind::message) inbox_.put(std::move(event));
  }
  inbox_.put({.kind = Event::Kind::lost});
}

void Session::stop() {
  close();
  if (thread_.joinable()) thread_.join();
}

void Session::close() {
  const std::lock_guard lock(mutex_);
  stop_by_ = stop_by_.value_or(Clock::now() + 2s);
  changed_.notify_one();
}

void Session::publish(Message message) {
  const std::lock_guard lock(mutex_);
  outbox_.put(std::move(message));
  changed_.notify_one();
}

void Session::subscribe(std::vector<Subscription> subscriptions) {
  const std::lock_guard lock(mutex_);
  subscriptions_ = std::move(subscriptions);
  subscriptions_changed_ = true;
  changed_.notify_one();
}

void Session::set_will(Message will) {
  const std::lock_guard lock(mutex_);
  will_ = std::move(will);
}

void Session::reconnect() {
  const std::lock_guard lock(mutex_);
  reconnecting_ = true;
  changed_.notify_one();
}

std::uint64_t Session::dropped() const {
  const std::lock_guard lock(mutex_);
  return outbox_.dropped() + inbox_.dropped();
}

Client::Callbacks Session::callbacks() {
  return {.message = [this](Message message) { inbox_.put({.message = std::move(message)}); },
          .lost =
              [this](const std::string& why) {
                const std::lock_guard lock(mutex_);
                lost_ = why;
                changed_.notify_one();
              },
          .should_stop =
              [this] {
                const std::lock_guard lock(mutex_);
                return stop_by_ && (!serving_ || Clock::now() > *stop_by_);
              }};
}

void Session::run() {
  Backoff backoff(200ms, 3s);
  std::unique_lock lock(mutex_);
  for (std::size_t turn = 0; !stop_by_; ++turn) {
    const Broker& broker = settings_.brokers[turn % settings_.brokers.size()];
    const std::optional<Message> will = will_;
    lost_.reset();
    reconnecting_ = false;
    lock.unlock();

    const TimePoint began = Clock::now();
    Result<> outcome;
    std::vector<Message> unacknowledged;
    bool connected = false;
    if (auto client = Client::connect(settings_, broker, will, callbacks())) {
      connected = true;
      const std::string peer =
          fmt::format("{} (MQTT {})", broker.url(), (*client)->speaks_version_5() ? "5" : "3.1.1");
      outcome = serve(**client, {Event::Kind::connected, will.value_or(Message{}), peer});
      unacknowledged = (*client)->unacknowledged();
      std::erase(unacknowledged, will);
    } else {
      outcome = fail(client.error());
    }
    inbox_.put({.kind = Event::Kind::lost,
                .message = connected ? will.value_or(Message{}) : Message{},
                .text = outcome ? "" : broker.url() + ": " + outcome.error().message});
    if (connected && Clock::now() - began > 5s) backoff.reset();

    lock.lock();
    serving_ = false;
    std::for_each(unacknowledged.rbegin(), unacknowledged.rend(),
                  [&](Message& message) { outbox_.put_back(std::move(message)); });
    // After a loss the list starts again from the top; within a round there is no wait.
    if (connected && !reconnecting_) turn = settings_.brokers.size() - 1;
    if ((turn + 1) % settings_.brokers.size() == 0)
      changed_.wait_for(lock, backoff.next(), [&] { return stop_by_.has_value(); });
  }
}

Result<> Session::serve(Client& client, const Event& connected) {
  std::vector<Subscription> subscribed;
  if (auto done = resubscribe(client, subscribed); !done) return done;
  {
    const std::lock_guard lock(mutex_);
    outbox_.drop_transient();
  }
  inbox_.put(connected);
  while (true) {
    std::unique_lock lock(mutex_);
    serving_ = true;
    changed_.wait_for(lock, client.is_busy() ? 100ms : Duration(1h), [&] {
      return stop_by_ || lost_ || reconnecting_ || subscriptions_changed_ || !outbox_.empty();
    });
    if (lost_) return fail(ErrorCode::io_error, "{}", *lost_);
    const bool leaving = stop_by_ || reconnecting_;
    const bool changed = subscriptions_changed_;
    lock.unlock();

    if (auto done = changed ? resubscribe(client, subscribed) : Result<>(); !done) return done;
    if (auto done = drain(client); !done) return done;
    if (!leaving) continue;
    // A clean disconnect makes the broker drop the will.
    Result<> farewell =
        connected.message.topic.empty() ? Result<>() : client.publish(connected.message);
    if (farewell && client.flush()) client.disconnect();
    return {};
  }
}

Result<> Session::resubscribe(Client& client, std::vector<Subscription>& current) {
  std::unique_lock lock(mutex_);
  const std::vector<Subscription> before = std::exchange(current, subscriptions_);
  subscriptions_changed_ = false;
  lock.unlock();

  std::set<std::string> dropped;
  for (const Subscription& old : before) dropped.insert(old.filter);
  for (const Subscription& kept : current) dropped.erase(kept.filter);
  return client.subscribe(current).and_then([&](const Words& denied) {
    for (const std::string& filter : denied) {
      inbox_.put(
          {.kind = Event::Kind::trouble,
           .message = {.topic = filter},
           .text = fmt::format("the broker denied the subscription to {}; check its ACL", filter)});
    }
    return client.unsubscribe({dropped.begin(), dropped.end()});
  });
}

Result<> Session::drain(Client& client) {
  while (true) {
    std::unique_lock lock(mutex_);
    const bool interrupted =
        lost_ || subscriptions_changed_ || (stop_by_ && Clock::now() + 1s > *stop_by_);
    std::optional<Message> message = interrupted ? std::nullopt : outbox_.take();
    lock.unlock();
    if (!message) return tolerate_denial(client.reap());
    if (auto done = tolerate_denial(client.publish(std::move(*message))); !done) return done;
  }
}

Result<> Session::tolerate_denial(Result<> outcome) {
  if (outcome || outcome.error().code != ErrorCode::not_allowed) return outcome;
  inbox_.put({.kind = Event::Kind::trouble, .text = outcome.error().message});
  return {};
}

}  // namespace signgate::mqtt
