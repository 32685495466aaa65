#pragma once

#include <deque>

#include "base/backoff.hpp"
#include "gateway/plant.hpp"
#include "sparkplug/metric_cache.hpp"

namespace signgate::sparkplug {

/// The connection by which a node is heard: the gateway's own, or the one that follows the primary
/// host to another broker.
enum class Via { own, host };

struct QueuedMessage {
  Topic topic;
  Via via = Via::own;
  std::unique_ptr<PayloadDecoder> decoder;
  bool has_waited = false;  // was held once, and is not held again
};

/// Joins another edge node to the inputs that its metrics feed. It puts the node's messages in
/// order, and says when to ask for a birth.
class FollowedNode {
 public:
  using Inputs = std::multimap<std::pair<std::string, std::string>,
                               const logic::Consumers*>;  // by device and metric

  explicit FollowedNode(gateway::Plant& plant) : plant_(plant) {}

  void follow(Inputs inputs);

  /// With bridged brokers a node's messages arrive on both connections. Only that of its last
  /// NBIRTH counts.
  bool hears(const QueuedMessage& queued);
  /// If its seq is not the next, moves the decoded message into the reorder buffer and returns
  /// true.
  bool hold_if_out_of_order(QueuedMessage& queued, TimePoint now);
  /// One whose turn has come, or that has waited long enough.
  std::optional<QueuedMessage> release(TimePoint now);

  /// Starts on a message. False if its metrics can be skipped.
  bool begin(const QueuedMessage& queued, TimePoint now);
  void take(const QueuedMessage& queued, const Metric& metric, TimePoint now);
  void end(const QueuedMessage& queued, TimePoint now);
  void refuse(const QueuedMessage& queued, const Error& error, TimePoint now);

  void connection_lost(Via via, TimePoint now);
  /// If the node is not alive, asks for a rebirth at once: it may be on another broker.
  void look_again();
  std::optional<Via> via() const { return via_; }

  void advance(TimePoint now);
  TimePoint due() const;
  TimePoint rebirth_due() const;
  void was_asked(TimePoint now) { ask_at_ = now + backoff_.next(); }

 private:
  void pass_on_updates(TimePoint now);
  void feed(const logic::Consumers& input, const logic::Reading& reading, logic::Arrival arrival,
            TimePoint now);
  void report_missing_metrics(const Topic& birth) const;
  void settle(TimePoint now);

  gateway::Plant& plant_;
  MetricCache cache_;
  Inputs inputs_;
  bool inputs_are_new_ = false;
  std::optional<Via> via_;
  std::deque<QueuedMessage> held_;
  TimePoint held_until_ = never;
  TimePoint died_at_ = long_ago;
  Backoff backoff_{2s, 60s};
  TimePoint ask_at_ = long_ago;
  TimePoint settle_at_ = never;
};

}  // namespace signgate::sparkplug
