#include "runtime/mqtt_bridge.hpp"

namespace signgate::runtime {

MqttBridge::MqttBridge(gateway::Plant& plant, std::function<void()> wake)
    : plant_(plant),
      wake_(std::move(wake)),
      router_(plant),
      publisher_(plant, *this),
      tap_(plant, *this) {
  for (gateway::Listener* listener : listeners()) plant_.add_listener(*listener);
}

std::vector<gateway::Listener*> MqttBridge::listeners() {
  // In this order: the session needs the router's table, and the rest need the session.
  return {&router_, this, &publisher_, &tap_};
}

MqttBridge::~MqttBridge() {
  for (gateway::Listener* listener : listeners()) plant_.remove_listener(*listener);
}

void MqttBridge::plant_changed() {
  const config::Mqtt& settings = plant_.config().mqtt;
  auto subscriptions = router_.subscriptions({tap_.request_topic()});
  if (session_ && settings.session == settings_.session && settings.prefix == settings_.prefix)
    return session_->subscribe(std::move(subscriptions));
  settings_ = settings;
  plant_.set_broker_connected(false, Clock::now());
  session_ = std::make_unique<mqtt::Session>(settings.session,
                                             gateway::status_message(settings.prefix, false),
                                             std::move(subscriptions), wake_, std::move(session_));
}

void MqttBridge::publish(mqtt::Message message) { session_->publish(std::move(message)); }

void MqttBridge::take_events(TimePoint now) {
  for (const mqtt::Event& event : session_->take_events()) handle(event, now);
  if (const std::uint64_t total = dropped(); std::exchange(dropped_reported_, total) < total) {
    plant_.log().warn("mqtt", fmt::format("overloaded: {} messages dropped so far", total));
  }
}

void MqttBridge::handle(const mqtt::Event& event, TimePoint now) {
  switch (event.kind) {
    case mqtt::Event::Kind::message:
      ++received_;
      if (event.message.topic.ends_with("/watch") && event.message.topic == tap_.request_topic())
        tap_.request(event.message, now);
      return router_.receive(event.message, now);
    case mqtt::Event::Kind::connected:
      complaints_.clear();
      plant_.log().info("mqtt", "connected to " + event.text);
      plant_.set_broker_connected(true, now);
      return publisher_.connected();
    case mqtt::Event::Kind::lost:
      router_.connection_lost();
      if (!event.text.empty() && !contains(complaints_, event.text) && complaints_.size() < 64) {
        complaints_.push_back(event.text);
        plant_.log().error("mqtt", event.text);
      }
      return plant_.set_broker_connected(false, now);
    case mqtt::Event::Kind::trouble:
      plant_.log().error("mqtt", event.text);
      if (!event.message.topic.empty()) router_.denied(event.message.topic, event.text);
  }
}

}  // namespace signgate::runtime
