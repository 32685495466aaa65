#include "mqtt/subscriptions.hpp"

#include <algorithm>
#include <utility>

#include "base/topic.hpp"
#include "base/topic_tree.hpp"

namespace signgate::mqtt {

std::vector<Subscription> without_overlaps(std::vector<Subscription> wanted) {
  // With the wildcards first, a plain topic meets one filter at most.
  std::stable_partition(wanted.begin(), wanted.end(),
                        [](const Subscription& it) { return has_wildcard(it.filter); });
  TopicTree<Subscription*> kept;
  std::vector<Subscription*> overlapping;
  for (Subscription& next : wanted) {
    do {
      overlapping.clear();
      kept.for_each_match(next.filter, [&](Subscription* other) { overlapping.push_back(other); });
      for (Subscription* other : overlapping) {
        kept.erase(other->filter);
        next = {filter_covering(next.filter, std::exchange(other->filter, "")).value(),
                std::max(next.qos, other->qos), next.keep_retain_flag || other->keep_retain_flag,
                next.wants_replay || other->wants_replay};
      }
    } while (!overlapping.empty());
    kept[next.filter] = &next;
  }
  std::erase_if(wanted, [](const Subscription& it) { return it.filter.empty(); });
  return wanted;
}

}  // namespace signgate::mqtt
