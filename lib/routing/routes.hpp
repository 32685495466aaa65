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

  /// A display's lamp shows a state, as its text does. A PLC's point may start a machine.
  bool follows_retained() const {
    return std::holds_alternative<const config::Point*>(target) && device->family().definition;
  }
};

/// All that listens to one filter.
class Route {
 public:
  void add(const logic::Consumers& input) {
    const config::Decoding& decoding = input.config->decoding();
    const bool needs_each_message =
        decoding.has_stand_in() || decoding.alarms || decoding.item_fields;
    if (const auto pick = input.config->path.pick(); pick && !needs_each_message) {
      picking_[pick->list].emplace(pick->item, &input);
    } else {
      plain_.push_back(&input);
    }
  }

  void add(Action action) { actions_.push_back(action); }

  /// Leaves out those whose tags a batch does not have, so that a batch costs what it holds.
  /// Without a payload, all.
  void for_each_input(payload::Payload* payload,
                      const std::function<void(const logic::Consumers&)>& visit) const {
    for (const logic::Consumers* input : plain_) visit(*input);
    for (const auto& [list, inputs] : picking_) {
      const auto* items =
          payload != nullptr ? payload->items_for(inputs.begin()->second->config->path) : nullptr;
      if (items == nullptr || items->size() > inputs.size()) {
        for (const auto& entry : inputs) visit(*entry.second);
        continue;
      }
      for (const std::string_view item : *items) {
        for (auto [at, end] = inputs.equal_range(item); at != end; ++at) visit(*at->second);
      }
    }
  }

  const std::vector<Action>& actions() const { return actions_; }

 private:
  using ByItem = std::unordered_multimap<std::string_view, const logic::Consumers*>;

  std::vector<const logic::Consumers*> plain_;
  std::map<std::string, ByItem> picking_;  // by the list that they pick from
  std::vector<Action> actions_;
};

/// What the plant file listens to, by topic.
struct Routes {
  explicit Routes(gateway::Plant& plant) {
    const config::Mqtt& mqtt = plant.config().mqtt;
    // Here the retain flag marks replays alone, so a live `set/` acts even if it is to be retained.
    mqtt::Subscription sets{mqtt.set_filter()};
    for (const auto& [id, input] : plant.logic().inputs()) {
      const bool is_new = input.source->is_new();
      if (id.kind == logic::SourceId::Kind::input) sets.wants_replay = sets.wants_replay || is_new;
      if (id.kind != logic::SourceId::Kind::topic) continue;
      by_filter[id.name].add(input);
      const int qos = input.decides_condition ? 1 : mqtt.qos;
      if (qos == 0) logic::Signals::end_durability(*input.source);
      // The inputs are sorted, so the paths into one topic come together.
      if (subscriptions.empty() || subscriptions.back().filter != id.name)
        subscriptions.push_back({id.name, qos, true});
      subscriptions.back().qos = std::max(subscriptions.back().qos, qos);
      subscriptions.back().wants_replay = subscriptions.back().wants_replay || is_new;
    }
    const auto add_action = [&](const std::string& topic, Action action) {
      if (topic.empty()) return;
      by_filter[topic].add(action);
      subscriptions.push_back({topic, 1, true, action.follows_retained()});
    };
    for (device::Device* device : plant.devices()) {
      for (const config::Binding& binding : device->config().bindings)
        add_action(binding.source.topic, {device, &binding});
      for (const config::Point& point : device->config().points)
        add_action(point.source.topic, {device, &point});
    }
    subscriptions.push_back(sets);
    subscriptions.push_back({mqtt.command_filter(), 1, true});
  }

  TopicTree<Route> by_filter;
  std::vector<mqtt::Subscription> subscriptions;  // with the `set/` and `cmd/` topics; may overlap
};

}  // namespace signgate::routing
