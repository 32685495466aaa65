#include "runtime/mqtt_bridge.hpp"

namespace signgate::runtime {

MqttBridge::MqttBridge(gateway::Plant& plant, sparkplug::Intake& intake, std::function<void()> wake)
    : plant_(plant),
      wake_(std::move(wake)),
      router_(plant),
      publisher_(plant, *this),
      tap_(plant, *this),
      home_assistant_(plant, *this),
      sources_(plant, *this, intake) {
  for (gateway::Listener* listener : listeners()) plant_.add_listener(*listener);
}

std::vector<gateway::Listener*> MqttBridge::listeners() {
  // In this order: the session needs the filters of the first two, and the rest need the session.
  return {&router_, &sources_, this, &publisher_, &tap_, &home_assistant_};
}

MqttBridge::~MqttBridge() {
  for (gateway::Listener* listener : listeners()) plant_.remove_listener(*listener);
}

void MqttBridge::plant_changed() {
  const config::Mqtt& settings = plant_.config().mqtt;
  Words others = sources_.filters();
  others.push_back(tap_.request_topic());
  for (std::string& filter : home_assistant_.filters()) others.push_back(std::move(filter));
  auto subscriptions = router_.subscriptions(others);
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
      home_assistant_.receive(event.message);
      sources_.receive(event.message, now);
      return router_.receive(event.message, now);
    case mqtt::Event::Kind::connected:
      complaints_.clear();
      plant_.log().info("mqtt", "connected to " + event.text);
      plant_.set_broker_connected(true, now);
      home_assistant_.connected();
      return publisher_.connected();
    case mqtt::Event::Kind::lost:
      router_.connection_lost();
      sources_.connection_lost(now);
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
