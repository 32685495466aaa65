#pragma once

#include <deque>

#include "base/backoff.hpp"
#include "gateway/plant.hpp"
#include "sparkplug/remote_node.hpp"

namespace signgate::sparkplug {

/// The connection by which a node is heard: the gateway's own, or the one that follows the primary
/// host to another broker.
enum class Way { own, host };

struct Letter {
  Topic topic;
  Way way = Way::own;
  std::unique_ptr<Parcel> parcel;
  bool has_waited = false;  // was held once, and is not held again
};

/// Joins another edge node to the inputs that its metrics feed. It puts the node's messages in
/// order, and says when to ask for a birth.
class FollowedNode {
 public:
  using Inputs = std::multimap<std::pair<std::string, std::string>,
                               const logic::Input*>;  // by device and metric

  explicit FollowedNode(gateway::Plant& plant) : plant_(plant) {}

  void follow(Inputs inputs);

  /// With bridged brokers a node's messages arrive on both connections. Only that of its last
  /// NBIRTH counts.
  bool hears(const Letter& letter);
  /// If its seq is not the next, moves the decoded message into the reorder buffer and returns
  /// true.
  bool holds_back(Letter& letter, TimePoint now);
  /// One whose turn has come, or that has waited long enough.
  std::optional<Letter> release(TimePoint now);

  /// Starts on a message. False if its metrics can be skipped.
  bool begin(const Letter& letter, TimePoint now);
  void take(const Letter& letter, const Metric& metric, TimePoint now);
  void end(const Letter& letter, TimePoint now);
  void refuse(const Letter& letter, const Error& error, TimePoint now);

  void way_lost(Way way, TimePoint now);
  /// If the node is not alive, asks for a rebirth at once: it may be on another broker.
  void look_again();
  std::optional<Way> way() const { return way_; }

  void advance(TimePoint now);
  TimePoint due() const;
  TimePoint asks_at() const;
  void was_asked(TimePoint now) { ask_at_ = now + backoff_.next(); }

 private:
  RemoteNode::Tell teller(TimePoint now);
  void feed(const logic::Input& input, const logic::Reading& reading, logic::Arrival arrival,
            TimePoint now);
  void report_missing_metrics(const Topic& birth) const;
  void settle(TimePoint now);

  gateway::Plant& plant_;
  RemoteNode node_;
  Inputs inputs_;
  bool inputs_are_new_ = false;
  std::optional<Way> way_;
  std::deque<Letter> held_;
  TimePoint held_until_ = never;
  TimePoint died_at_ = long_ago;
  Backoff backoff_{2s, 60s};
  TimePoint ask_at_ = long_ago;
  TimePoint settle_at_ = never;
};

}  // namespace signgate::sparkplug
