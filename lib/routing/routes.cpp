#include "routing/routes.hpp"

namespace signgate::routing {

void Route::add(const logic::Consumers& input) {
  if (const auto pick = input.config->path.pick()) {
    picking_[pick->list].emplace(pick->item, &input);
  } else {
    plain_.push_back(&input);
  }
}

void Route::for_each_input(payload::Payload* payload,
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

Routes::Routes(gateway::Plant& plant) {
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
    subscriptions.push_back({topic, 1, true});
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

}  // namespace signgate::routing
