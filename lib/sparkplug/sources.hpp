#pragma once

#include "sparkplug/followed_node.hpp"

namespace signgate::sparkplug {

/// Feeds variables and conditions from other edge nodes' metrics, and asks those nodes for births.
/// Messages wait here, and are read in slices of the event loop.
class Sources final : public gateway::Listener {
 public:
  Sources(gateway::Plant& plant, mqtt::Outlet& outlet, MalformedCounter& malformed)
      : plant_(plant), own_outlet_(outlet), malformed_(malformed) {}

  Words filters() const;
  void receive(const mqtt::Message& message, Via via);
  bool has_input() const { return !queue_.empty(); }
  /// Whoever has more should wait.
  bool is_full() const;

  /// The filters are in place on the primary host's broker, until the way is lost.
  void host_connection_opened(mqtt::Outlet& outlet);
  void connection_lost(Via via);

  void plant_changed() override;
  void advance(TimePoint now) override;
  TimePoint due() const override;

 private:
  using Ids = std::pair<std::string, std::string>;  // group and node

  void take_step(TimePoint now);
  void finish(FollowedNode* node, TimePoint now);
  void release_from(FollowedNode& node, TimePoint now);
  TimePoint rebirth_due(const FollowedNode& node) const;
  void ask(const Ids& ids, FollowedNode& node, TimePoint now);

  gateway::Plant& plant_;
  mqtt::Outlet& own_outlet_;
  mqtt::Outlet* host_outlet_ = nullptr;
  MalformedCounter& malformed_;
  std::map<Ids, FollowedNode> followed_;
  std::deque<QueuedMessage> queue_;  // one without a decoder marks the loss of its connection
  bool has_begun_ = false;           // with the first one's metrics
  std::size_t bytes_received_ = 0;   // since the queue was last empty
};

}  // namespace signgate::sparkplug
