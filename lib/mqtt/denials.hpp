#pragma once

#include <deque>
#include <map>
#include <set>

#include "base/strings.hpp"
#include "base/time.hpp"
#include "base/topic.hpp"

namespace signgate::mqtt {

/// Finds the topics on which a broker denies a publish by hanging up, as MQTT 3.1.1 allows it to.
/// Those that were published just before a loss are suspects, and each is then tried alone.
class Denials {
 public:
  bool is_given_up(const std::string& topic) const {
    return std::ranges::any_of(
        given_up_, [&](const std::string& filter) { return filter_covers(filter, topic); });
  }

  bool is_suspect(const std::string& topic) const { return suspects_.contains(topic); }

  void published(const std::string& topic, TimePoint now) {
    for (; !recent_.empty() &&
           (now - recent_.front().first > time_to_hang_up || recent_.size() >= most_topics);
         recent_.pop_front()) {
      if (accepted_.size() < most_topics) accepted_.insert(std::move(recent_.front().second));
    }
    if (!accepted_.contains(topic)) recent_.emplace_back(now, topic);
  }

  void connection_lost(TimePoint now) {
    bool is_explained = trial_failed_;
    trial_failed_ = false;
    for (auto& [at, topic] : recent_) {
      if (now - at > time_to_hang_up || suspects_.size() >= most_topics) continue;
      suspects_.try_emplace(std::move(topic));
      is_explained = true;
    }
    recent_.clear();
    // The broker may have been given another ACL.
    if (!is_explained) accepted_.clear();
  }

  bool has_failed_trial() const { return trial_failed_; }

  /// The broker has answered a request that followed this topic.
  void passed_trial(const std::string& topic) {
    suspects_.erase(topic);
    if (accepted_.size() < most_topics) accepted_.insert(topic);
  }

  /// It has hung up instead. Returns the filter that is given up for it, if one is.
  std::optional<std::string> failed_trial(const std::string& topic) {
    trial_failed_ = true;
    // Once may be the network, until the broker is known to do this.
    ++suspects_[topic];
    if (suspects_[topic] < (given_up_.empty() ? 2 : 1)) return std::nullopt;
    suspects_.erase(topic);
    // An ACL denies by pattern, and finding each topic of one would cost a connection.
    for (std::string& filter : given_up_) {
      const std::string both = filter_covering(filter, topic);
      if (both[0] == '+' || both[0] == '#' || covers_accepted(both)) continue;
      filter = both;
      return both;
    }
    if (given_up_.size() >= most_given_up) given_up_.erase(given_up_.begin());
    return given_up_.emplace_back(topic);
  }

 private:
  static constexpr Duration time_to_hang_up = 2s;
  static constexpr std::size_t most_given_up = 256;

  static constexpr std::size_t most_topics = 50'000;

  bool covers_accepted(const std::string& filter) const {
    return std::ranges::any_of(
        accepted_, [&](const std::string& topic) { return filter_covers(filter, topic); });
  }

  std::deque<std::pair<TimePoint, std::string>> recent_;
  std::map<std::string, int> suspects_;  // and the trials that each has failed
  std::set<std::string> accepted_;
  Words given_up_;
  bool trial_failed_ = false;  // on this connection
};

}  // namespace signgate::mqtt
