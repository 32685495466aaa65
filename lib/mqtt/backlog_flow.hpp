#pragma once

#include <utility>

#include "base/strings.hpp"
#include "base/topic_tree.hpp"
#include "mqtt/message.hpp"

namespace signgate::mqtt {

/// Whether a backlog is still flowing behind its marker. MQTT keeps the order only within a topic,
/// and a broker with a queue for each subscription lets the marker overtake the others.
///
/// A backlog comes as fast as it is acknowledged, and a plant publishes far more slowly. So the
/// messages are counted from one marker to the next, which is a *round*. At first all count that
/// share a subscription with a topic that can act, as such a message may wait behind them. Later
/// only those that can act do, so that no flood of values holds the gateway up.
class BacklogFlow {
 public:
  /// Between the return of a marker and the next.
  static constexpr Duration pause = 50ms;
  /// Fewer than a broker sends before it waits for an acknowledgement.
  static constexpr int most_in_calm_round = 15;
  /// One may be calm only because the broker was held up.
  static constexpr int calm_rounds_needed = 2;
  /// The rounds in which a message counts though it cannot act.
  static constexpr int wary_rounds = 10;

  /// `acting` are the filters of commands, bindings and the like.
  void watch(const std::vector<Subscription>& subscriptions, const Words& acting) {
    acting_ = {};
    for (const std::string& filter : acting) acting_[filter] = true;
    shared_ = {};
    for (const Subscription& it : subscriptions) {
      if (acting_.has_match(it.filter)) shared_[it.filter] = true;
    }
  }

  void note(const Message& message) {
    if (in_round_ > most_in_calm_round) return;

    const TopicTree<bool>& watched = rounds_ < wary_rounds ? shared_ : acting_;
    if (watched.has_match(message.topic)) ++in_round_;
  }

  void end_round() {
    ++rounds_;
    calm_rounds_ = std::exchange(in_round_, 0) <= most_in_calm_round ? calm_rounds_ + 1 : 0;
  }
  bool has_ended() const { return calm_rounds_ >= calm_rounds_needed; }
  void reset() { in_round_ = rounds_ = calm_rounds_ = 0; }

 private:
  TopicTree<bool> acting_;
  TopicTree<bool> shared_;  // the subscriptions that overlap those
  int in_round_ = 0;
  int rounds_ = 0;
  int calm_rounds_ = 0;
};

}  // namespace signgate::mqtt
