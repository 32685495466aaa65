#include "broker_client.hpp"

#include <random>

namespace signgate::cli {
namespace {

BrokerAccess access_for_tool(const config::Plant& plant) {
  BrokerAccess access = plant.mqtt.session;
  access.client_id += "-" + unique_name();  // the same id would throw the gateway off the broker
  return access;
}

std::vector<mqtt::Subscription> subscriptions_to(Words filters, const std::string& last) {
  filters.push_back(last);
  std::vector<mqtt::Subscription> subscriptions;
  for (const std::string& filter : filters) subscriptions.push_back({filter});
  return subscriptions;
}

}  // namespace

std::string unique_name() { return fmt::format("{:08x}", std::random_device()()); }

BrokerClient::BrokerClient(const config::Plant& plant, const Words& filters)
    : status_topic_(plant.mqtt.status_topic()),
      brokers_(plant.mqtt.session.brokers.size()),
      session_([this] {
        const std::lock_guard lock(mutex_);
        woken_.notify_one();
      }) {
  session_.open({access_for_tool(plant), std::nullopt, subscriptions_to(filters, status_topic_)});
}

std::optional<mqtt::Event> BrokerClient::next_event(TimePoint until) {
  std::unique_lock lock(mutex_);
  const bool has_one = woken_.wait_until(lock, until, [&] {
    if (events_.empty()) events_ = session_.inbox().take();
    return !events_.empty();
  });
  if (!has_one) return std::nullopt;
  mqtt::Event event = std::move(events_.front());
  events_.pop_front();
  return event;
}

Result<> BrokerClient::await_gateway() {
  std::size_t failures = 0;
  TimePoint until = Clock::now() + 30s * brokers_;
  while (const auto event = next_event(until)) {
    using Kind = mqtt::Event::Kind;
    if (event->kind == Kind::lost) ++failures;
    if (event->kind == Kind::trouble || failures == brokers_)
      return fail(ErrorCode::io_error, "{}", event->text);
    if (event->kind == Kind::connected) until = Clock::now() + 2s;
    if (event->kind != Kind::message || event->message.topic != status_topic_) continue;
    if (event->message.payload == "online") return {};
    break;
  }
  return fail(ErrorCode::offline, "the gateway is not online, by {}", status_topic_);
}

Result<std::optional<mqtt::Message>> BrokerClient::receive(TimePoint until) {
  while (auto event = next_event(until)) {
    if (event->kind == mqtt::Event::Kind::message) return std::move(event->message);
    if (event->kind != mqtt::Event::Kind::connected)
      return fail(ErrorCode::io_error, "{}", event->text);
  }
  return std::nullopt;
}

}  // namespace signgate::cli
