#include "mqtt/subscriber.hpp"

#include <cassert>

#include "base/topic.hpp"

namespace signgate::mqtt {
namespace {

// Some brokers hang up on a publish that they deny.
constexpr int most_lost_to_marker = 2;

}  // namespace

void Subscriber::want(std::vector<Subscription> subscriptions, std::string marker_topic,
                      TimePoint now) {
  marker_topic_ = std::move(marker_topic);
  wanted_ = std::move(subscriptions);
  copies_ = CopyFilter(wanted_);
  flag_hiding_filters_.clear();
  for (const Subscription& subscription : wanted_) {
    if (!subscription.keep_retain_flag) flag_hiding_filters_.push_back(subscription.filter);
  }
  wanted_.push_back({marker_topic_});
  if (phase_ != Phase::replays && phase_ != Phase::current) return;
  if (SubscriptionChange change = differences(); !change.add.empty() || !change.remove.empty())
    begin(Phase::replays, std::move(change), now);
}

SubscriptionChange Subscriber::differences() {
  SubscriptionChange change;
  const std::map<std::string, Subscription> before = std::exchange(in_place_, {});
  for (const Subscription& wanted : wanted_) {
    const auto old = before.find(wanted.filter);
    if (old == before.end() || wanted.wants_replay || old->second.qos != wanted.qos ||
        old->second.keep_retain_flag != wanted.keep_retain_flag)
      change.add.push_back(wanted);
    in_place_[wanted.filter] = wanted;
    held_.insert(wanted.filter);
  }
  std::ranges::copy_if(held_, std::back_inserter(change.remove),
                       [&](const std::string& filter) { return !in_place_.contains(filter); });
  return change;
}

void Subscriber::connected(const ConnectionInfo& info, TimePoint now) {
  info_ = info;
  last_heard_ = now;
  in_place_.clear();
  if (!info.resumed) {
    held_.clear();
    return begin(Phase::replays, differences(), now);
  }
  ++marker_;
  const auto probe = held_.contains(marker_topic_) ? marker(false) : std::nullopt;
  if (held_.contains(marker_topic_)) probe_ = readership_.signed_marker(marker_);
  begin(Phase::backlog, {.add = {{marker_topic_}}, .probe = probe}, now);
}

void Subscriber::begin(Phase phase, SubscriptionChange change, TimePoint now) {
  phase_ = phase;
  phase_began_ = now;
  ++marker_;
  request(std::move(change));
}

void Subscriber::request(SubscriptionChange change) {
  ++unanswered_;
  heard_old_ = false;
  marker_deadline_ = never;
  change.connection = info_.connection;
  connection_.change_subscriptions(std::move(change));
}

void Subscriber::subscribed(TimePoint now) {
  --unanswered_;
  if (unanswered_ > 0 || phase_ == Phase::current) return;
  if (phase_ == Phase::replays) {
    std::erase_if(held_, [&](const std::string& filter) { return !in_place_.contains(filter); });
    // Under MQTT 3.1.1 only a replay has the retain flag.
    if (!info_.version_5) {
      if (const auto ours = marker(true); ours && info_.is_persistent && !info_.resumed)
        connection_.publish(*ours);
      return end_phase(now);
    }
  }
  send_marker(now);
}

std::optional<Message> Subscriber::marker(bool retained) const {
  if (lost_to_marker_ >= most_lost_to_marker) return std::nullopt;
  return Message{.topic = marker_topic_,
                 .payload = readership_.signed_marker(marker_),
                 .qos = 1,
                 .retained = retained,
                 .transient = true};
}

void Subscriber::send_marker(TimePoint now) {
  marker_deadline_ = now + marker_timeout;
  if (const auto ours = marker(true)) connection_.publish(*ours);
}

void Subscriber::advance(TimePoint now) {
  if (now < marker_deadline_) return;
  // A broker whose queue for us is full drops the marker too. The request before each new one is
  // answered behind what the broker has sent, so a stalled network does not pass for quiet.
  if (heard_old_ && now < phase_began_ + longest_phase) return request({.add = {{marker_topic_}}});
  marker_missed_ = true;
  end_phase(now);
}

void Subscriber::take_marker(const std::string& payload, TimePoint now) {
  // Then it was no denial that ended the last connections.
  const bool is_strangers = readership_.note(payload);
  if (is_strangers) lost_to_marker_ = 0;
  if (payload == probe_) probe_.reset();
  if (payload != readership_.signed_marker(marker_)) return;
  if (phase_ != Phase::backlog && phase_ != Phase::replays) return;
  if (probe_) session_failed_ = true;
  end_phase(now);
}

void Subscriber::end_phase(TimePoint now) {
  assert(phase_ == Phase::backlog || phase_ == Phase::replays);
  probe_.reset();
  marker_deadline_ = never;
  if (phase_ == Phase::backlog) {
    if (backlog_length_ >= usual_queue) session_failed_ = true;
    backlog_length_ = 0;
    return begin(Phase::replays, differences(), now);
  }
  phase_ = Phase::current;
  listening_ = true;
}

void Subscriber::lost(TimePoint earliest) {
  if (phase_ == Phase::away) return;
  lost_to_marker_ =
      marker_deadline_ != never || (probe_ && unanswered_ > 0) ? lost_to_marker_ + 1 : 0;
  if (phase_ != Phase::backlog) {
    away_since_ = std::max(earliest, last_heard_);
    may_hold_replays_ = phase_ == Phase::replays && info_.version_5;
  }
  phase_ = Phase::away;
  listening_ = false;
  // The subscription that followed an unanswered probe would make the next one pass.
  session_failed_ = session_failed_ || probe_;
  probe_.reset();
  unanswered_ = 0;
  marker_deadline_ = never;
}

std::optional<Delivery> Subscriber::classify(const Message& message, TimePoint now) {
  last_heard_ = now;
  const bool waited = phase_ == Phase::away || phase_ == Phase::backlog;
  if (waited && message.qos > 0) ++backlog_length_;
  if (message.topic == marker_topic_) {
    take_marker(message.payload, now);
    return std::nullopt;
  }
  if (copies_.is_copy(message, now)) return std::nullopt;
  const auto hides_flag = [&](const std::string& filter) {
    return filter_covers(filter, message.topic);
  };
  Delivery delivery;
  delivery.flag_is_publishers =
      message.version_5 && std::ranges::none_of(flag_hiding_filters_, hides_flag);
  if (waited) delivery.delayed_since = away_since_;
  const bool replays_come = delivery.delayed_since ? may_hold_replays_ : phase_ == Phase::replays;
  delivery.replayed = message.retained && (!delivery.flag_is_publishers || replays_come);
  heard_old_ = heard_old_ || delivery.replayed || (delivery.delayed_since && message.qos > 0);
  return delivery;
}

}  // namespace signgate::mqtt
