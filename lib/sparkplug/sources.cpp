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

void Sources::receive(const mqtt::Message& message, Way way) {
  constexpr std::array kinds{"NBIRTH", "NDATA", "NDEATH", "DBIRTH", "DDATA", "DDEATH"};
  // Sparkplug retains none of these, and one that was retained could be of any age.
  auto topic = message.retained ? std::nullopt : Topic::parse(message.topic);
  if (!topic || !contains(kinds, topic->kind) || !followed_.contains({topic->group, topic->node}))
    return;
  bytes_received_ = (queue_.empty() ? 0 : bytes_received_) + message.payload.size();
  queue_.push_back(
      {std::move(*topic), way, std::make_unique<Parcel>(message, mqtt::max_sparkplug_size)});
}

bool Sources::is_full() const {
  constexpr std::size_t most_letters = 1000;
  return queue_.size() >= most_letters ||
         (!queue_.empty() && bytes_received_ > 2 * mqtt::max_sparkplug_size);
}

void Sources::host_way_opened(mqtt::Outlet& outlet) {
  host_outlet_ = &outlet;
  for (auto& entry : followed_) entry.second.look_again();
}

void Sources::way_lost(Way way) {
  if (way == Way::host && std::exchange(host_outlet_, nullptr) == nullptr) return;
  if (!followed_.empty()) queue_.push_back({.way = way});
}

void Sources::take_step(TimePoint now) {
  Letter& letter = queue_.front();
  if (!letter.parcel) {
    for (auto& entry : followed_) entry.second.way_lost(letter.way, now);
    return finish(nullptr, now);
  }
  const auto found = followed_.find({letter.topic.group, letter.topic.node});
  if (found == followed_.end() || !found->second.hears(letter)) return finish(nullptr, now);
  FollowedNode& node = found->second;
  if (!has_begun_) {
    const Result<bool> is_open = letter.parcel->open_some();
    if (is_open && !*is_open) return;
    if (!is_open) node.refuse(letter, intake_.refuse(letter.topic.text(), is_open.error()), now);
    if (!is_open || node.holds_back(letter, now)) return finish(&node, now);
    if ((has_begun_ = node.begin(letter, now))) return;
  } else if (const auto metric = letter.parcel->next()) {
    return node.take(letter, *metric, now);
  }
  node.end(letter, now);
  if (letter.topic.kind == "NDEATH" && host_outlet_ != nullptr) node.look_again();
  finish(&node, now);
}

void Sources::finish(FollowedNode* node, TimePoint now) {
  queue_.pop_front();
  has_begun_ = false;
  plant_.logic().settle(now);
  if (node != nullptr) release_from(*node, now);
}

void Sources::release_from(FollowedNode& node, TimePoint now) {
  if (auto letter = node.release(now)) queue_.push_front(std::move(*letter));
}

void Sources::advance(TimePoint now) {
  for (auto& [ids, node] : followed_) {
    // Queued messages are read before a deadline is judged, unless it is more than 1 s overdue.
    if (queue_.empty() || now - std::min(now, node.due()) > 1s) {
      node.advance(now);
      if (!has_begun_) release_from(node, now);
    }
    if (now >= asks_at(node)) ask(ids, node, now);
  }
  const SteadyClock clock = [this] { return plant_.now(); };
  for (Slice slice(clock); !queue_.empty();) {
    take_step(slice.now());
    if (slice.is_over()) return;
  }
}

TimePoint Sources::asks_at(const FollowedNode& node) const {
  const bool has_way = plant_.is_broker_connected() || host_outlet_ != nullptr;
  // A birth may be among what waits.
  return has_way && (queue_.empty() || is_full()) ? node.asks_at() : never;
}

void Sources::ask(const Ids& ids, FollowedNode& node, TimePoint now) {
  node.was_asked(now);
  const mqtt::Message request{
      .topic = Topic{ids.first, "NCMD", ids.second}.text(),
      .payload = encode({{{std::string(rebirth_metric), Type::boolean, true}}}, plant_.wall_time()),
      .transient = true};
  if (node.way() != Way::host && plant_.is_broker_connected()) own_outlet_.publish(request);
  if (node.way() != Way::own && host_outlet_ != nullptr) host_outlet_->publish(request);
}

TimePoint Sources::due() const {
  TimePoint due = queue_.empty() ? never : long_ago;
  for (const auto& entry : followed_)
    due = std::min({due, asks_at(entry.second), entry.second.due()});
  return due;
}

}  // namespace signgate::sparkplug
