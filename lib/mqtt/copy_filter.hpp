#pragma once

#include <vector>

#include "base/topic_tree.hpp"
#include "mqtt/message.hpp"

namespace signgate::mqtt {

/// A broker may deliver a message once for each subscription that it matches, one copy straight
/// after the other. A binding must not run twice for that.
class CopyFilter {
 public:
  CopyFilter() = default;
  explicit CopyFilter(const std::vector<Subscription>& subscriptions);

  bool is_copy(const Message& message, TimePoint now);

 private:
  TopicTree<bool> wildcards_;  // only they can overlap
  bool has_overlaps_ = false;
  std::size_t last_digest_ = 0;
  int copies_to_come_ = 0;
  TimePoint until_ = long_ago;
};

}  // namespace signgate::mqtt
