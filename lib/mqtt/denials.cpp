#include "mqtt/denials.hpp"

#include "base/topic.hpp"

namespace signgate::mqtt {
namespace {

constexpr Duration time_to_hang_up = 2s;
constexpr std::size_t most_given_up = 256;

}  // namespace

bool Denials::is_given_up(const std::string& topic) const {
  return std::ranges::any_of(
      given_up_, [&](const std::string& filter) { return filter_covers(filter, topic); });
}

void Denials::published(const std::string& topic, TimePoint now) {
  for (; !recent_.empty() &&
         (now - recent_.front().first > time_to_hang_up || recent_.size() >= most_topics);
       recent_.pop_front()) {
    if (accepted_.size() < most_topics) accepted_.insert(std::move(recent_.front().second));
  }
  if (!accepted_.contains(topic)) recent_.emplace_back(now, topic);
}

void Denials::connection_lost(TimePoint now) {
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

void Denials::passed_trial(const std::string& topic) {
  suspects_.erase(topic);
  if (accepted_.size() < most_topics) accepted_.insert(topic);
}

std::optional<std::string> Denials::failed_trial(const std::string& topic) {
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

bool Denials::covers_accepted(const std::string& filter) const {
  return std::ranges::any_of(
      accepted_, [&](const std::string& topic) { return filter_covers(filter, topic); });
}

}  // namespace signgate::mqtt
