#pragma once

#include "gateway/plant.hpp"
#include "mqtt/message.hpp"

namespace signgate::publishing {

Json to_json(const bus::FrameEvent& event, WallTime at);

/// Publishes the buses' frames on `frames` for a while after each message on `watch`, whose payload
/// may name one bus or device.
class FrameTap final : public gateway::Listener {
 public:
  static constexpr Duration lease = 10s;

  FrameTap(const gateway::Plant& plant, mqtt::Outlet& outlet) : plant_(plant), outlet_(outlet) {}

  std::string request_topic() const { return plant_.config().mqtt.watch_topic(); }
  void request(const mqtt::Message& message, TimePoint now);

  void frame(const bus::FrameEvent& event) override;
  void advance(TimePoint now) override;

 private:
  const gateway::Plant& plant_;
  mqtt::Outlet& outlet_;
  std::map<std::string, TimePoint, std::less<>> leases_;
  RateLimit limit_{200, 2ms};
  TimePoint now_;
  std::uint64_t skipped_ = 0;
};

}  // namespace signgate::publishing
