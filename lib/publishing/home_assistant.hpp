#pragma once

#include "gateway/plant.hpp"
#include "mqtt/message.hpp"

namespace signgate::publishing {

/// Describes the devices to Home Assistant, in terms of the plain topics.
class HomeAssistant final : public gateway::Listener {
 public:
  HomeAssistant(gateway::Plant& plant, mqtt::Outlet& outlet) : plant_(plant), outlet_(outlet) {}

  /// The topic on which Home Assistant says that it has started; none if discovery is off.
  Words filters() const;
  void receive(const mqtt::Message& message);
  void connected() { owed_ = true; }

  void plant_changed() override;
  void advance(TimePoint now) override;
  TimePoint due() const override;

 private:
  gateway::Plant& plant_;
  mqtt::Outlet& outlet_;
  bool owed_ = false;
  std::vector<const device::Device*> waiting_;
  Words announced_;
  TimePoint next_round_ = long_ago;
};

}  // namespace signgate::publishing
