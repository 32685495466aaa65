#include "gateway/replay_filter.hpp"

#include "base/topic.hpp"

namespace signgate::gateway {

void ReplayFilter::plant_changed(const Plant& plant,
                                 const std::vector<mqtt::Subscription>& subscriptions) {
  std::erase_if(by_device_, [&](const auto& entry) {
    const device::Device* device = plant.find(entry.first);
    return device == nullptr || device->config().fingerprint != entry.second.fingerprint;
  });
  flag_keeping_filters_.clear();
  for (const mqtt::Subscription& subscription : subscriptions) {
    if (subscription.keep_retain_flag) flag_keeping_filters_.push_back(subscription.filter);
  }
}

void ReplayFilter::connection_lost() { by_device_.clear(); }

bool ReplayFilter::is_news(const mqtt::Message& message, const device::Device& device,
                           const void* taker) {
  constexpr std::size_t most_topics = 4096;
  Heard& heard = by_device_[device.name()];
  heard.fingerprint = device.config().fingerprint;
  if (heard.topics.size() >= most_topics) heard.topics.clear();
  const bool first =
      heard.topics.insert(std::hash<std::string>()(message.topic) ^ std::hash<const void*>()(taker))
          .second;
  if (first || !message.retained) return true;
  // Where live messages keep their flag, a replay cannot be told from one.
  return message.version_5 &&
         std::any_of(
             flag_keeping_filters_.begin(), flag_keeping_filters_.end(),
             [&](const std::string& filter) { return filter_covers(filter, message.topic); });
}

}  // namespace signgate::gateway
