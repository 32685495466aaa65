#pragma once

#include "gateway/plant.hpp"
#include "mqtt/message.hpp"

namespace signgate::publishing {

inline Json to_json(const bus::FrameEvent& event, WallTime at) {
  return {{"at", unix_milliseconds(at)},    {"bus", event.bus},
          {"device", event.device},         {"kind", name_of(event.kind)},
          {"meaning", event.meaning},       {"text", escaped(event.bytes)},
          {"hex", to_hex(event.bytes, " ")}};
}

/// Publishes the buses' frames on `frames` for a while after each message on `watch`, whose payload
/// may name one bus or device.
class FrameTap final : public gateway::Listener {
 public:
  static constexpr Duration lease = 10s;

  FrameTap(const gateway::Plant& plant, mqtt::Outlet& outlet) : plant_(plant), outlet_(outlet) {}

  std::string request_topic() const { return plant_.config().mqtt.watch_topic(); }

  void request(const mqtt::Message& message, TimePoint now) {
    constexpr std::size_t most_leases = 32;
    const std::string name(trim(message.payload).substr(0, 64));
    if (!message.retained && (leases_.size() < most_leases || leases_.contains(name)))
      leases_[name] = now + lease;
  }

  void frame(const bus::FrameEvent& event) override {
    if (!leases_.contains("") && !leases_.contains(event.bus) && !leases_.contains(event.device))
      return;
    if (!limit_.try_take(now_)) {
      ++skipped_;
      return;
    }
    Json json = to_json(event, plant_.wall_time());
    if (skipped_ > 0) json["skipped"] = skipped_;
    skipped_ = 0;
    outlet_.publish({.topic = plant_.config().mqtt.frames_topic(), .payload = dump(json)});
  }

  void advance(TimePoint now) override {
    now_ = now;
    std::erase_if(leases_, [&](const auto& entry) { return entry.second <= now; });
  }

 private:
  const gateway::Plant& plant_;
  mqtt::Outlet& outlet_;
  std::map<std::string, TimePoint, std::less<>> leases_;
  RateLimit limit_{200, 2ms};
  TimePoint now_;
  std::uint64_t skipped_ = 0;
};

}  // namespace signgate::publishing
