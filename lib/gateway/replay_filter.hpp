#pragma once

#include <unordered_map>
#include <unordered_set>

#include "gateway/plant.hpp"
#include "mqtt/message.hpp"

namespace signgate::gateway {

/// A reload subscribes again, so that new devices get the retained messages. For a device that has
/// been listening all along, those are old, and may be older than what it has.
class ReplayFilter {
 public:
  void plant_changed(const Plant& plant, const std::vector<mqtt::Subscription>& subscriptions);
  /// After a gap, a retained message may be the only word of what happened in it.
  void connection_lost();

  /// `taker` tells apart the parts of one device that take the same message.
  bool is_news(const mqtt::Message& message, const device::Device& device, const void* taker);

 private:
  struct Heard {
    std::size_t fingerprint = 0;
    std::unordered_set<std::size_t> topics;
  };

  std::unordered_map<std::string, Heard> by_device_;
  Words flag_keeping_filters_;
};

}  // namespace signgate::gateway
