#pragma once

#include <variant>

#include "base/topic_tree.hpp"
#include "gateway/plant.hpp"
#include "payload/payload.hpp"

namespace signgate::routing {

/// A binding, or a point that a topic writes.
struct Action {
  device::Device* device;
  std::variant<const config::Binding*, const config::Point*> target;
};

/// All that listens to one filter.
class Route {
 public:
  void add(const logic::Consumers& input);
  void add(Action action) { actions_.push_back(action); }

  /// Leaves out those whose tags a batch does not have, so that a batch costs what it holds.
  /// Without a payload, all.
  void for_each_input(payload::Payload* payload,
                      const std::function<void(const logic::Consumers&)>& visit) const;
  const std::vector<Action>& actions() const { return actions_; }

 private:
  using ByItem = std::unordered_multimap<std::string_view, const logic::Consumers*>;

  std::vector<const logic::Consumers*> plain_;
  std::map<std::string, ByItem> picking_;  // by the list that they pick from
  std::vector<Action> actions_;
};

/// What the plant file listens to, by topic.
struct Routes {
  explicit Routes(gateway::Plant& plant);

  TopicTree<Route> by_filter;
  std::vector<mqtt::Subscription> subscriptions;  // with the `set/` and `cmd/` topics; may overlap
};

}  // namespace signgate::routing
