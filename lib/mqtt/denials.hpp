#pragma once

#include <deque>
#include <map>
#include <set>

#include "base/strings.hpp"
#include "base/time.hpp"

namespace signgate::mqtt {

/// Finds the topics on which a broker denies a publish by hanging up, as MQTT 3.1.1 allows it to.
/// Those that were published just before a loss are suspects, and each is then tried alone.
class Denials {
 public:
  bool is_given_up(const std::string& topic) const;
  bool is_suspect(const std::string& topic) const { return suspects_.contains(topic); }

  void published(const std::string& topic, TimePoint now);
  void connection_lost(TimePoint now);
  bool has_failed_trial() const { return trial_failed_; }

  /// The broker has answered a request that followed this topic.
  void passed_trial(const std::string& topic);
  /// It has hung up instead. Returns the filter that is given up for it, if one is.
  std::optional<std::string> failed_trial(const std::string& topic);

 private:
  static constexpr std::size_t most_topics = 50'000;

  bool covers_accepted(const std::string& filter) const;

  std::deque<std::pair<TimePoint, std::string>> recent_;
  std::map<std::string, int> suspects_;  // and the trials that each has failed
  std::set<std::string> accepted_;
  Words given_up_;
  bool trial_failed_ = false;  // on this connection
};

}  // namespace signgate::mqtt
