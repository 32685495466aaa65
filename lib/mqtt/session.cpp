#include "mqtt/session.hpp"

#include "base/backoff.hpp"
#include "base/strings.hpp"

namespace signgate::mqtt {

Session::~Session() {
  inbox_.abandon();
  {
    const std::lock_guard lock(mutex_);
    next_terms_.reset();
    ending_ = true;
    end_terms();
  }
  if (thread_.joinable()) thread_.join();
}

void Session::open(Terms terms) {
  const std::lock_guard lock(mutex_);
  will_ = terms.will;
  next_terms_ = std::move(terms);
  end_terms();
  if (!thread_.joinable()) thread_ = std::thread([this] { run(); });
}

void Session::close() {
  const std::lock_guard lock(mutex_);
  next_terms_.reset();
  end_terms();
}

void Session::end_terms() {
  leave_by_ = leave_by_.value_or(Clock::now() + 2s);
  changed_.notify_one();
}

void Session::publish(Message message) {
  const std::lock_guard lock(mutex_);
  outbox_.put(std::move(message));
  changed_.notify_one();
}

void Session::change_subscriptions(SubscriptionChange change) {
  const std::lock_guard lock(mutex_);
  changes_.push_back(std::move(change));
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
  return outbox_.dropped();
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
                return leave_by_ && (!serving_ || Clock::now() > *leave_by_);
              }};
}

void Session::run() {
  std::unique_lock lock(mutex_);
  while (!ending_) {
    if (next_terms_) {
      keep_connected(lock);
      continue;
    }
    lock.unlock();
    inbox_.put({.kind = Event::Kind::closed});
    lock.lock();
    changed_.wait(lock, [&] { return next_terms_ || ending_; });
  }
}

void Session::keep_connected(std::unique_lock<std::mutex>& lock) {
  Terms terms = *std::exchange(next_terms_, std::nullopt);
  leave_by_.reset();
  const std::vector<Broker>& brokers = terms.access.brokers;
  Backoff backoff(200ms, 3s);
  for (std::size_t turn = 0; !leave_by_; ++turn) {
    terms.will = will_;
    lost_.reset();
    reconnecting_ = false;
    lock.unlock();
    const TimePoint began = Clock::now();
    const bool connected = connect_once(terms, brokers[turn % brokers.size()]);
    if (connected && Clock::now() - began > 5s) backoff.reset();
    lock.lock();
    // After a loss the list starts again from the top; within a round there is no wait.
    if (connected && !reconnecting_) turn = brokers.size() - 1;
    if ((turn + 1) % brokers.size() == 0)
      changed_.wait_for(lock, backoff.next(), [&] { return leave_by_.has_value(); });
  }
  // Whoever opens it again publishes its retained topics again, and may have other ones.
  outbox_.drop_retained();
}

/// False if the broker could not be reached.
bool Session::connect_once(Terms& terms, const Broker& broker) {
  const bool elsewhere = !terms.last_broker.empty() && terms.last_broker != broker.url();
  const Client::Start start = !terms.persistent ? Client::Start::clean
                              : elsewhere       ? Client::Start::afresh
                                                : Client::Start::resume;
  auto client = Client::connect(terms.access, broker, terms.will, start, callbacks());
  const bool connected = client.has_value();
  Result<> outcome = client.map([](const auto&) {});
  if (connected) {
    terms.last_broker = broker.url();
    outcome = serve(
        **client, terms,
        {++connections_, broker.url(), (*client)->speaks_version_5(), (*client)->has_resumed()});
    std::vector<Message> unacknowledged = (*client)->unacknowledged();
    std::erase(unacknowledged, terms.will);
    client->reset();  // no message may follow the news of the loss
    const std::lock_guard lock(mutex_);
    serving_ = false;
    std::for_each(unacknowledged.rbegin(), unacknowledged.rend(),
                  [&](Message& message) { outbox_.put_back(std::move(message)); });
  }
  inbox_.put({.kind = Event::Kind::lost,
              .message = connected ? terms.will.value_or(Message{}) : Message{},
              .text = outcome ? "" : broker.url() + ": " + outcome.error().message});
  return connected;
}

Result<> Session::serve(Client& client, const Terms& terms, const Welcome& welcome) {
  if (auto done = subscribe(client, {.add = terms.subscriptions}); !done) return done;
  {
    const std::lock_guard lock(mutex_);
    outbox_.drop_transient();
  }
  inbox_.put({Event::Kind::connected, terms.will.value_or(Message{}), "", welcome});
  while (true) {
    std::unique_lock lock(mutex_);
    serving_ = true;
    changed_.wait_for(lock, client.is_busy() ? 100ms : Duration(1h), [&] {
      return leave_by_ || lost_ || reconnecting_ || !changes_.empty() || !outbox_.empty();
    });
    if (lost_) return fail(ErrorCode::io_error, "{}", *lost_);
    const bool leaving = leave_by_ || reconnecting_;
    const std::deque<SubscriptionChange> changes = std::exchange(changes_, {});
    lock.unlock();

    for (const SubscriptionChange& change : changes) {
      if (change.connection != welcome.connection || leaving) continue;
      if (auto done = subscribe(client, change); !done) return done;
      inbox_.put({.kind = Event::Kind::subscribed});
    }
    if (auto done = drain(client); !done) return done;
    if (!leaving) continue;
    // A clean disconnect makes the broker drop the will.
    Result<> farewell = terms.will ? client.publish(*terms.will) : Result<>();
    if (farewell && client.flush()) client.disconnect();
    return {};
  }
}

Result<> Session::subscribe(Client& client, const SubscriptionChange& change) {
  return client.subscribe(change.add).and_then([&](const Words& denied) {
    for (const std::string& filter : denied) {
      inbox_.put(
          {.kind = Event::Kind::trouble,
           .message = {.topic = filter},
           .text = fmt::format("the broker denied the subscription to {}; check its ACL", filter)});
    }
    return client.unsubscribe(change.remove);
  });
}

Result<> Session::drain(Client& client) {
  while (true) {
    std::unique_lock lock(mutex_);
    const bool interrupted =
        lost_ || (leave_by_ ? Clock::now() + 1s > *leave_by_ : !changes_.empty());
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
