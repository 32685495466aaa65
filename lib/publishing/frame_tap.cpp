#include "publishing/frame_tap.hpp"

namespace signgate::publishing {

Json to_json(const bus::FrameEvent& event, WallTime at) {
  return {{"at", unix_milliseconds(at)},    {"bus", event.bus},
          {"device", event.device},         {"kind", name_of(event.kind)},
          {"meaning", event.meaning},       {"text", escaped(event.bytes)},
          {"hex", to_hex(event.bytes, " ")}};
}

void FrameTap::request(const mqtt::Message& message, TimePoint now) {
  constexpr std::size_t most_leases = 32;
  const std::string name(trim(message.payload).substr(0, 64));
  if (!message.retained && (leases_.size() < most_leases || leases_.contains(name)))
    leases_[name] = now + lease;
}

void FrameTap::frame(const bus::FrameEvent& event) {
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

void FrameTap::advance(TimePoint now) {
  now_ = now;
  std::erase_if(leases_, [&](const auto& entry) { return entry.second <= now; });
}

}  // namespace signgate::publishing
