#pragma once

#include <memory>

#include "gateway/frame_tap.hpp"
#include "gateway/home_assistant.hpp"
#include "gateway/publisher.hpp"
#include "gateway/router.hpp"
#include "mqtt/session.hpp"
#include "sparkplug/sources.hpp"

namespace signgate::runtime {

/// Joins the plant to the broker: the plain topics both ways, discovery, and Sparkplug sources.
class MqttBridge final : public gateway::Listener, private mqtt::Outlet {
 public:
  /// `wake` is called, on any thread, when there are events to take.
  MqttBridge(gateway::Plant& plant, sparkplug::Intake& intake, std::function<void()> wake);
  ~MqttBridge() override;
  MqttBridge(const MqttBridge&) = delete;
  MqttBridge& operator=(const MqttBridge&) = delete;

  void plant_changed() override;
  void take_events(TimePoint now);
  void stopping() { publisher_.stopping(); }

  std::uint64_t received() const { return received_; }
  std::uint64_t dropped() const { return session_ ? session_->dropped() : 0; }

 private:
  void publish(mqtt::Message message) override;
  std::vector<gateway::Listener*> listeners();
  void handle(const mqtt::Event& event, TimePoint now);

  gateway::Plant& plant_;
  std::function<void()> wake_;
  gateway::Router router_;
  gateway::Publisher publisher_;
  gateway::FrameTap tap_;
  gateway::HomeAssistant home_assistant_;
  sparkplug::Sources sources_;
  config::Mqtt settings_;
  std::unique_ptr<mqtt::Session> session_;
  Words complaints_;  // since the last connection, so that each is logged once
  std::uint64_t received_ = 0;
  std::uint64_t dropped_reported_ = 0;
};

}  // namespace signgate::runtime
