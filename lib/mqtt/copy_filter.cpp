#include "mqtt/copy_filter.hpp"

#include "base/topic.hpp"

namespace signgate::mqtt {

CopyFilter::CopyFilter(const std::vector<Subscription>& subscriptions) {
  for (const Subscription& subscription : subscriptions) {
    if (!has_wildcard(subscription.filter)) continue;
    wildcards_.for_each_match(subscription.filter, [&](bool) { has_overlaps_ = true; });
    wildcards_[subscription.filter] = true;
  }
}

bool CopyFilter::is_copy(const Message& message, TimePoint now) {
  if (!has_overlaps_) return false;
  int matches = 0;
  wildcards_.for_each_match(message.topic, [&](bool) { ++matches; });
  if (matches < 2) return false;
  const std::size_t digest =
      std::hash<std::string>()(message.topic) * 31 + std::hash<Bytes>()(message.payload);
  if (digest == last_digest_ && now < until_ && copies_to_come_ > 0) {
    --copies_to_come_;
    return true;
  }
  last_digest_ = digest;
  // Other brokers deliver one copy, and there a second press of a button must count.
  until_ = now + 100ms;
  copies_to_come_ = matches - 1;
  return false;
}

}  // namespace signgate::mqtt
