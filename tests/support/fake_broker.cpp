#include "support/fake_broker.hpp"

#include <utility>

#include "base/topic.hpp"

namespace signgate::test {

using mqtt::Event;

void FakeBroker::publish_to_all(const mqtt::Message& message) {
  if (message.retained)
    message.payload.empty() ? void(retained_.erase(message.topic))
                            : void(retained_[message.topic] = message);
  if (!session_) return;
  for (const auto& [filter, subscription] : session_->subscriptions) {
    if (!filter_covers(filter, message.topic)) continue;
    mqtt::Message copy = message;
    copy.retained = message.retained && is_version_5() && subscription.keep_retain_flag;
    offer(std::move(copy), subscription);
  }
}

void FakeBroker::offer(mqtt::Message message, const mqtt::Subscription& subscription) {
  message.qos = std::min(message.qos, subscription.qos);
  message.version_5 = is_version_5();
  if (message.qos == 0) return connected_ ? to_client({.message = std::move(message)}) : void();
  if (session_->queued.size() < max_queued) session_->queued.push_back(std::move(message));
  fill_window();
}

void FakeBroker::fill_window() {
  for (auto& queued = session_->queued;
       connected_ && !queued.empty() && session_->in_flight.size() < window; queued.pop_front())
    to_client({.message = session_->in_flight.emplace_back(std::move(queued.front()))});
}

void FakeBroker::set_reachable(bool reachable) {
  reachable_ = reachable;
  reachable ? connect() : disconnect("the connection was lost");
}

void FakeBroker::forget_session() {
  disconnect("the connection was lost");
  session_.reset();
  connect();
}

void FakeBroker::kill_client() {
  disconnect("");
  options_.reset();
  outbox_ = {};
  inbox_ = std::make_unique<mqtt::Inbox>([] {});
}

void FakeBroker::connect() {
  if (connected_ || !reachable_ || !options_) return;
  connected_ = true;
  version_ = options_->access.version;
  const bool resumed = session_ && options_->persistent;
  if (!resumed) session_ = Session{.persistent = options_->persistent};
  const Event info{.kind = Event::Kind::connected,
                   .info = {++connections_, "fake", is_version_5(), resumed}};
  // Paho hands over the first messages before its caller has heard that it is connected.
  fill_window();
  to_client(info);
  outbox_.drop_transient();
  while (auto message = outbox_.take()) publish(std::move(*message));
}

void FakeBroker::disconnect(const std::string& why) {
  if (!std::exchange(connected_, false)) return;
  downstream_.clear();
  upstream_.clear();
  auto& queued = session_->queued;
  queued.insert(queued.begin(), session_->in_flight.begin(), session_->in_flight.end());
  session_->in_flight.clear();
  if (!session_->persistent) session_.reset();
  inbox_->put({.kind = Event::Kind::lost, .text = why});
  if (options_->will && on_gateway_publish) on_gateway_publish(options_->will->message);
}

void FakeBroker::advance() {
  while (due() <= now_) {
    if (!upstream_.empty() && upstream_.front().first <= now_) {
      upstream_.front().second();
      upstream_.pop_front();
      continue;
    }
    Event& event = downstream_.front().second;
    if (event.kind == Event::Kind::message && on_delivery) on_delivery(event.message);
    if (event.kind == Event::Kind::message && event.message.qos > 0)
      to_broker([this] { session_->in_flight.pop_front(), fill_window(); });
    inbox_->put(std::move(event));
    downstream_.pop_front();
  }
}

TimePoint FakeBroker::due() const {
  return std::min(upstream_.empty() ? never : upstream_.front().first,
                  downstream_.empty() || inbox_->is_full() ? never : downstream_.front().first);
}

std::map<std::string, int> FakeBroker::subscriptions() const {
  std::map<std::string, int> filters;
  for (const auto& [filter, subscription] : session_.value().subscriptions)
    filters[filter] = subscription.qos;
  return filters;
}

void FakeBroker::open(mqtt::ConnectOptions options) {
  disconnect("");
  options_ = std::move(options);
  connect();
}

void FakeBroker::change_subscriptions(mqtt::SubscriptionChange change) {
  if (!connected_ || change.connection != connections_) return;
  to_broker([this, change = std::move(change)] {
    for (const mqtt::Subscription& subscription : change.add) {
      session_->subscriptions[subscription.filter] = subscription;
      for (const auto& [topic, message] : retained_) {
        if (filter_covers(subscription.filter, topic)) offer(message, subscription);
      }
    }
    for (const std::string& filter : change.remove) session_->subscriptions.erase(filter);
    to_client({.kind = Event::Kind::subscribed});
  });
}

void FakeBroker::publish(mqtt::Message message) {
  if (!connected_) return outbox_.put(std::move(message));
  if (on_gateway_publish) on_gateway_publish(message);
  if (contains(withheld, message.topic)) return;
  message.retained = false;  // the tests keep the gateway's own topics
  to_broker([this, message = std::move(message)] { publish_to_all(message); });
}

void FakeBroker::close() {
  // The acknowledgements that are on their way come before the DISCONNECT.
  for (; !upstream_.empty(); upstream_.pop_front()) upstream_.front().second();
  disconnect("");
  options_.reset();
  inbox_->put({.kind = Event::Kind::closed});
}

}  // namespace signgate::test
