#include "sparkplug/remote_node.hpp"

#include "base/strings.hpp"

namespace signgate::sparkplug {
namespace {

constexpr std::size_t most_known = 20'000;
constexpr std::size_t most_devices_named = 64;
constexpr std::size_t longest_name = 1024;
constexpr std::size_t longest_value = 1024;

}  // namespace

void RemoteNode::follow(const Words& devices) {
  std::erase_if(tables_, [&](const auto& entry) { return !contains(devices, entry.first); });
  for (const std::string& device : devices)
    needs_birth_ = tables_.try_emplace(device).second || needs_birth_;
}

void RemoteNode::take(const Topic& topic, const Payload& payload, const Tell& tell) {
  if (topic.kind == "NDEATH") return take_death(payload, tell);
  may_be_dead_ = false;
  if (topic.kind == "DBIRTH" && born_devices_ && !contains(*born_devices_, topic.device) &&
      (born_devices_->size() < most_devices_named || tables_.contains(topic.device)))
    born_devices_->push_back(topic.device);
  if (topic.kind == "NBIRTH") {
    take_birth(payload, tell);
  } else if (payload.seq && payload.seq != next_sequence_) {
    lose_track(tell);
  }
  if (payload.seq) next_sequence_ = (*payload.seq + 1) % 256;
  if (!tables_.contains(topic.device)) return;
  if (topic.kind == "DBIRTH" || topic.kind == "DDEATH") bury(topic.device, tell);
  if (topic.kind == "DDEATH") return;
  for (const Metric& metric : payload.metrics)
    take_metric(topic.device, "", metric, topic.kind.ends_with("BIRTH"), true, tell);
}

void RemoteNode::take_birth(const Payload& payload, const Tell& tell) {
  const auto session = birth_sequence_in(payload);
  if (std::exchange(birth_sequence_, session) != session) bury_all(tell);
  // Any host may ask for a rebirth, and the devices' values should not blink for that.
  for (auto& [device, table] : tables_) {
    table.aliases.clear();
    for (auto& entry : table.metrics) entry.second.awaits_rebirth = true;
  }
  born_devices_.emplace();
  needs_birth_ = false;
  unsettled_ = true;
}

void RemoteNode::take_death(const Payload& payload, const Tell& tell) {
  // The will of an earlier session can arrive late; but some nodes get their bdSeq wrong.
  const auto session = birth_sequence_in(payload);
  may_be_dead_ = session && birth_sequence_ && session != birth_sequence_;
  needs_birth_ = unsettled_ = may_be_dead_;
  if (may_be_dead_) return;
  bury_all(tell);
  birth_sequence_.reset();
  next_sequence_.reset();
  born_devices_.reset();
}

void RemoteNode::settle(bool was_asked, const Tell& tell) {
  const bool dead = std::exchange(may_be_dead_, false) && was_asked;
  drop_values(tell, [&](const Known& known) { return dead || known.awaits_rebirth; });
  unsettled_ = false;
}

void RemoteNode::skip_one() {
  if (next_sequence_) next_sequence_ = (*next_sequence_ + 1) % 256;
}

void RemoteNode::drop_values(const Tell& tell, const std::function<bool(const Known&)>& which) {
  for (auto& [device, table] : tables_) {
    for (auto& [name, known] : table.metrics) {
      if (which(known) && std::exchange(known.value, std::nullopt))
        tell(device, name, logic::Reading::bad());
    }
  }
}

void RemoteNode::take_metric(const std::string& device, const std::string& folder,
                             const Metric& metric, bool birth, bool good, const Tell& tell) {
  Table& table = tables_[device];
  std::string name = folder + metric.name;
  if (metric.name.empty()) {
    const auto found = metric.alias ? table.aliases.find(*metric.alias) : table.aliases.end();
    needs_birth_ = needs_birth_ || found == table.aliases.end();
    if (found == table.aliases.end()) return;
    name = found->second;
  }
  if (!table.metrics.contains(name)) {
    if (table.metrics.size() >= most_known || name.size() > longest_name) return;
    needs_birth_ = needs_birth_ || !birth;
    // Without a birth, a metric that has its name and its type still speaks for itself.
    if (metric.type == Type::unknown && !birth) return;
  }
  Known& known = table.metrics[name];
  if (birth && metric.alias) table.aliases[*metric.alias] = name;
  if (metric.type != Type::unknown) known.type = metric.type;
  if (metric.historical) return;
  good = good && metric.good;
  known.awaits_rebirth = false;
  if (known.type == Type::template_instance && (!good || metric.members.empty())) {
    for (auto at = table.metrics.lower_bound(name + "/");
         at != table.metrics.end() && at->first.starts_with(name + "/"); ++at) {
      if (std::exchange(at->second.value, std::nullopt))
        tell(device, at->first, logic::Reading::bad());
    }
  }
  for (const Metric& member : metric.members)
    take_metric(device, name + "/", member, birth, good, tell);
  known.value = good ? text_of(metric.value, known.type) : std::nullopt;
  if (known.value && known.value->size() > longest_value) known.value.reset();
  tell(device, name, reading_of(device, name));
}

void RemoteNode::lose_track(const Tell& tell) {
  needs_birth_ = true;
  drop_values(tell, [](const Known&) { return true; });
  // A birth may be among the missed messages, and may have given the aliases new meanings.
  for (auto& entry : tables_) entry.second.aliases.clear();
  born_devices_.reset();
  birth_sequence_.reset();
}

void RemoteNode::bury(const std::string& device, const Tell& tell) {
  for (const auto& [name, known] : std::exchange(tables_[device], {}).metrics) {
    if (known.value) tell(device, name, logic::Reading::bad());
  }
}

void RemoteNode::bury_all(const Tell& tell) {
  for (const auto& entry : tables_) bury(entry.first, tell);
}

logic::Reading RemoteNode::reading_of(const std::string& device, const std::string& metric) const {
  const auto& metrics = tables_.at(device).metrics;
  const auto found = metrics.find(metric);
  return found != metrics.end() && found->second.value ? logic::Reading{*found->second.value}
                                                       : logic::Reading::bad();
}

Words RemoteNode::metrics_of(const std::string& device) const {
  Words names;
  for (const auto& entry : tables_.at(device).metrics) names.push_back(entry.first);
  return names;
}

}  // namespace signgate::sparkplug
