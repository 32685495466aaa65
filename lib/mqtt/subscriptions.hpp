#pragma once

#include <vector>

#include "base/topic_tree.hpp"
#include "mqtt/message.hpp"

namespace signgate::mqtt {

/// Leaves out each subscription that another covers. Those that merely overlap all stay, on the
/// same terms, so a broker may deliver a message once for each, but the copies are alike.
std::vector<Subscription> without_covered(std::vector<Subscription> wanted);

/// Joins neighbours by wildcards, the nearest first, until there are no more than `most`. It may
/// not get there, as it never joins across first levels, nor into what is under `own_prefix`.
std::vector<Subscription> joined(std::vector<Subscription> wanted, std::size_t most,
                                 const std::string& own_prefix);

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
