#include "publishing/publisher.hpp"

namespace signgate::publishing {
namespace {

// States go out in rounds, which grow longer in a large plant so that the cost stays level.
constexpr Duration shortest_round = 200ms;
constexpr Duration time_per_state = 2ms;
constexpr Duration time_per_variable = 100us;

}  // namespace

mqtt::Message status_message(const std::string& prefix, bool online) {
  return {.topic = prefix + "/status",
          .payload = online ? "online" : "offline",
          .qos = 1,
          .retained = true};
}

void replace_retained_topics(state::StateKeeper& keeper, const std::string& key, Words topics,
                             mqtt::Outlet& outlet) {
  std::ranges::sort(topics);
  for (const std::string& old : split(keeper.note(key), '\n')) {
    if (is_topic_name(old) && !std::ranges::binary_search(topics, old)) {
      outlet.publish({.topic = old, .qos = 1, .retained = true});
    }
  }
  keeper.set_note(key, join(topics, "\n"));
}

std::string Publisher::topic(std::string_view device, std::string_view leaf) const {
  return fmt::format("{}/{}/{}", plant_.config().mqtt.prefix, device, leaf);
}

void Publisher::connected() {
  outlet_.publish(status_message(plant_.config().mqtt.prefix, true));
  plant_changed();
}

void Publisher::stopping() {
  stopped_ = true;
  if (!plant_.config().alarms.empty()) publish_alarms(plant_.now());
  for (const device::Device* device : plant_.devices()) {
    device::State state = device::state_of(*device);
    state.fields["availability"] = "unknown";
    if (device->family().is_sign)
      state.fields.update({{"evidence", "unknown"}, {"text", nullptr}, {"showing", Json::array()}});
    outlet_.publish({topic(device->name(), "availability"), "unknown", 1, true});
    outlet_.publish({topic(device->name(), "state"), state.text(), 0, true});
  }
}

void Publisher::plant_changed() {
  published_.clear();
  queue_.clear();
  if (!plant_.is_broker_connected()) return;
  withdraw_orphans();
  target_changed();
  alarms_changed();
  for (const device::Device* device : plant_.devices()) {
    published_[device].points.resize(device->points().size());
    device_changed(*device);
    for (std::size_t point = 0; point < device->points().size(); ++point)
      point_changed(*device, point);
  }
}

void Publisher::withdraw_orphans() {
  Words topics;
  if (has_target_state()) topics.push_back(topic(config::plant_target, "state"));
  if (!plant_.config().alarms.empty()) topics.push_back(topic(config::plant_target, "alarms"));
  for (const device::Device* device : plant_.devices()) {
    topics.push_back(topic(device->name(), "availability"));
    topics.push_back(topic(device->name(), "state"));
    for (const config::Point& point : device->config().points)
      topics.push_back(topic(device->name(), "point/" + point.name));
  }
  replace_retained_topics(plant_.keeper(), "topics", topics, outlet_);
}

void Publisher::device_changed(const device::Device& device) {
  const auto found = published_.find(&device);
  if (found == published_.end() || !is_live()) return;
  Published& published = found->second;
  if (published.availability != device.availability()) {
    published.availability = device.availability();
    outlet_.publish({topic(device.name(), "availability"),
                     std::string(name_of(device.availability())), 1, true});
  }
  if (!published.queued) queue_.push_back(&device);
  published.queued = true;
}

void Publisher::point_changed(const device::Device& device, std::size_t point) {
  const auto found = published_.find(&device);
  const std::optional<std::string>& value = device.points()[point];
  if (found == published_.end() || point >= found->second.points.size() ||
      !plant_.is_broker_connected())
    return;
  // An offline device's last value stays: `availability` says how far to trust it.
  if (!value || found->second.points[point] == value) return;
  found->second.points[point] = value;
  outlet_.publish(
      {topic(device.name(), "point/" + device.config().points[point].name), *value, 1, true});
}

void Publisher::result(const std::string& device, const device::Request& request,
                       const device::Verdict& verdict) {
  Json json = to_json(request, verdict);
  if (!request.group.empty()) json["device"] = device;
  const bool rejected = verdict.status == device::Status::rejected;
  if (rejected) {
    plant_.log().warn(
        plant_.find(device) != nullptr ? device : "mqtt",
        fmt::format("rejected {}: {}", quote(request.command), verdict.error->message));
  }
  // In a flood, waiting for each acknowledgement would lose more results than it saves.
  const int qos = rejected && verdict.error->code == ErrorCode::queue_full ? 0 : 1;
  const std::string own_topic = topic(device, "result");
  const bool responds_there = request.response_topic == own_topic;
  outlet_.publish({.topic = own_topic,
                   .payload = dump(json),
                   .qos = qos,
                   .correlation = responds_there ? request.correlation : ""});
  if (request.response_topic.empty() || responds_there) return;
  outlet_.publish({.topic = request.response_topic,
                   .payload = dump(json),
                   .qos = qos,
                   .correlation = request.correlation});
}

void Publisher::publish_state(const device::Device& device) {
  // A device that is merely being polled has nothing new to say.
  device::State state = device::state_of(device);
  const Json frames = std::exchange(state.fields["counters"]["frames"], 0);
  const std::size_t digest =
      std::hash<Json>()(state.fields) ^ std::hash<std::string>()(state.variables);
  if (published_[&device].state_digest == digest) return;
  published_[&device].state_digest = digest;
  state.fields["counters"]["frames"] = frames;
  outlet_.publish({topic(device.name(), "state"), state.text(), 0, true});
}

void Publisher::publish_target_state(TimePoint now) {
  target_queued_ = false;
  // So that a later run deletes it, though the plant file does not call for it.
  if (!plant_.config().has_own_parts()) withdraw_orphans();
  outlet_.publish({topic(config::plant_target, "state"), plant_.target().state().text(), 0, true});
  next_target_state_ =
      now + std::max(shortest_round, std::ssize(plant_.config().variables) * time_per_variable);
}

void Publisher::publish_alarms(TimePoint now) {
  alarms_queued_ = false;
  outlet_.publish(
      {topic(config::plant_target, "alarms"),
       alarms_json(plant_.alarms(), plant_.config(), plant_.clock(), {.all_unverified = stopped_}),
       1, true});
  next_alarms_ =
      now + std::max(shortest_round, std::ssize(plant_.alarms().all()) * time_per_variable);
}

void Publisher::history_event(const store::Event& event) {
  // A device of that name has the topic.
  if (!plant_.is_own_name(std::string(config::plant_target)) || is_for_roll_call(event)) return;
  outlet_.publish(
      {.topic = topic(config::plant_target, "event"), .payload = dump(to_json(event)), .qos = 1});
}

void Publisher::advance(TimePoint now) {
  if (now >= alarms_due()) publish_alarms(now);
  if (now >= target_due()) publish_target_state(now);
  if (queue_.empty() || stopped_ || now < next_round_) return;
  // A few at a time, so that a thousand states never hold up a bus.
  constexpr int most_states = 20;
  constexpr std::size_t most_variables = 4000;
  std::size_t variables = 0;
  for (int count = 0; count < most_states && variables < most_variables && !queue_.empty();
       ++count) {
    const device::Device& device = *queue_.front();
    queue_.pop_front();
    published_[&device].queued = false;
    publish_state(device);
    variables += device.config().variables.size();
  }
  next_round_ = now + (queue_.empty() ? shortest_round : most_states * time_per_state);
}

bool Publisher::has_target_state() const {
  return plant_.config().has_own_parts() ||
         (plant_.target().has_refused() && plant_.is_own_name(std::string(config::plant_target)));
}

TimePoint Publisher::due() const {
  return std::min({target_due(), alarms_due(), queue_.empty() || stopped_ ? never : next_round_});
}

}  // namespace signgate::publishing
