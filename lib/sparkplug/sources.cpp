#include "sparkplug/sources.hpp"

namespace signgate::sparkplug {

void Sources::plant_changed() {
  std::map<Ids, FollowedNode::Inputs> inputs;
  for (const auto& [id, input] : plant_.logic().inputs()) {
    if (id.kind != logic::SourceId::Kind::metric) continue;
    const config::SparkplugMetric& metric = *input.config->metric;
    inputs[{metric.group, metric.node}].insert({{metric.device, metric.name}, &input});
  }
  std::erase_if(followed_, [&](const auto& entry) { return !inputs.contains(entry.first); });
  for (auto& [ids, of_node] : inputs)
    followed_.try_emplace(ids, plant_).first->second.follow(std::move(of_node));
}

Words Sources::filters() const {
  Words filters;
  for (const auto& entry : followed_)
    filters.push_back(config::SparkplugMetric{entry.first.first, entry.first.second}.node_filter());
  return filters;
}

void Sources::receive(const mqtt::Message& message, Via via) {
  constexpr std::array kinds{"NBIRTH", "NDATA", "NDEATH", "DBIRTH", "DDATA", "DDEATH"};
  // Sparkplug retains none of these, and one that was retained could be of any age.
  auto topic = message.retained ? std::nullopt : Topic::parse(message.topic);
  if (!topic || !contains(kinds, topic->kind) || !followed_.contains({topic->group, topic->node}))
    return;
  bytes_received_ = (queue_.empty() ? 0 : bytes_received_) + message.payload.size();
  queue_.push_back({std::move(*topic), via,
                    std::make_unique<PayloadDecoder>(message, mqtt::max_sparkplug_size)});
}

bool Sources::is_full() const {
  constexpr std::size_t most_queued = 1000;
  return queue_.size() >= most_queued ||
         (!queue_.empty() && bytes_received_ > 2 * mqtt::max_sparkplug_size);
}

void Sources::host_connection_opened(mqtt::Outlet& outlet) {
  host_outlet_ = &outlet;
  for (auto& entry : followed_) entry.second.look_again();
}

void Sources::connection_lost(Via via) {
  if (via == Via::host && host_outlet_ == nullptr) return;
  if (via == Via::host) host_outlet_ = nullptr;
  if (!followed_.empty()) queue_.push_back({.via = via});
}

void Sources::take_step(TimePoint now) {
  QueuedMessage& queued = queue_.front();
  if (!queued.decoder) {
    for (auto& entry : followed_) entry.second.connection_lost(queued.via, now);
    return finish(nullptr, now);
  }
  const auto found = followed_.find({queued.topic.group, queued.topic.node});
  if (found == followed_.end() || !found->second.hears(queued)) return finish(nullptr, now);
  FollowedNode& node = found->second;
  if (!has_begun_) {
    const Result<bool> is_decoded = queued.decoder->decode_some();
    if (is_decoded && !*is_decoded) return;
    if (!is_decoded)
      node.refuse(queued, malformed_.record(queued.topic.text(), is_decoded.error()), now);
    if (!is_decoded || node.hold_if_out_of_order(queued, now)) return finish(&node, now);
    has_begun_ = node.begin(queued, now);
    if (has_begun_) return;
  } else if (const auto metric = queued.decoder->next()) {
    return node.take(queued, *metric, now);
  }
  node.end(queued, now);
  if (queued.topic.kind == "NDEATH" && host_outlet_ != nullptr) node.look_again();
  finish(&node, now);
}

void Sources::finish(FollowedNode* node, TimePoint now) {
  queue_.pop_front();
  has_begun_ = false;
  plant_.logic().settle(now);
  if (node != nullptr) release_from(*node, now);
}

void Sources::release_from(FollowedNode& node, TimePoint now) {
  if (auto queued = node.release(now)) queue_.push_front(std::move(*queued));
}

void Sources::advance(TimePoint now) {
  for (auto& [ids, node] : followed_) {
    // Queued messages are read before a deadline is judged, unless it is more than 1 s overdue.
    if (queue_.empty() || now - std::min(now, node.due()) > 1s) {
      node.advance(now);
      if (!has_begun_) release_from(node, now);
    }
    if (now >= rebirth_due(node)) ask(ids, node, now);
  }
  const SteadyClock clock = [this] { return plant_.now(); };
  for (Slice slice(clock); !queue_.empty();) {
    take_step(slice.now());
    if (slice.is_over()) return;
  }
}

TimePoint Sources::rebirth_due(const FollowedNode& node) const {
  const bool is_connected = plant_.is_broker_connected() || host_outlet_ != nullptr;
  // A birth may be among what waits.
  return is_connected && (queue_.empty() || is_full()) ? node.rebirth_due() : never;
}

void Sources::ask(const Ids& ids, FollowedNode& node, TimePoint now) {
  node.was_asked(now);
  const mqtt::Message request{
      .topic = Topic{ids.first, "NCMD", ids.second}.text(),
      .payload = encode({{{std::string(rebirth_metric), Type::boolean, true}}}, plant_.wall_time()),
      .transient = true};
  if (node.via() != Via::host && plant_.is_broker_connected()) own_outlet_.publish(request);
  if (node.via() != Via::own && host_outlet_ != nullptr) host_outlet_->publish(request);
}

TimePoint Sources::due() const {
  TimePoint due = queue_.empty() ? never : long_ago;
  for (const auto& entry : followed_)
    due = std::min({due, rebirth_due(entry.second), entry.second.due()});
  return due;
}

}  // namespace signgate::sparkplug
