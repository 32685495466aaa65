#include "sparkplug/edge_node.hpp"

#include "sparkplug/device_metrics.hpp"

namespace signgate::sparkplug {
namespace {

constexpr Duration between_births = 1s;
constexpr Duration between_rounds = 50ms;
constexpr Duration wait_for_host = 10s;
constexpr std::size_t devices_in_a_round = 20;
constexpr std::size_t most_writes_at_once = 256;

Metric birth_sequence(int number) {
  return {std::string(birth_sequence_metric), Type::int64, static_cast<std::uint64_t>(number)};
}

/// A sign that cannot answer is born all the same; its health says that nothing is known.
bool is_alive(const device::Device& device) {
  return device.availability() == device::Availability::online ||
         (device.availability() == device::Availability::unknown && !device.driver().can_answer());
}

bool same_shape(const std::vector<Metric>& a, const std::vector<Metric>& b) {
  return std::equal(a.begin(), a.end(), b.begin(), b.end(), [](const Metric& x, const Metric& y) {
    return x.name == y.name && x.type == y.type;
  });
}

}  // namespace

std::string EdgeNode::state_topic() const {
  return fmt::format("{}STATE/{}", topic_root, identity_.primary_host);
}

std::vector<mqtt::Subscription> EdgeNode::subscriptions() const {
  std::vector<mqtt::Subscription> subscriptions{
      {Topic{identity_.group, "NCMD", identity_.node}.text()},
      {Topic{identity_.group, "DCMD", identity_.node, "+"}.text()}};
  if (!identity_.primary_host.empty()) subscriptions.push_back({state_topic()});
  return subscriptions;
}

mqtt::Message EdgeNode::next_will() {
  const int number = (read_digits(plant_.keeper().note("bdSeq")).value_or(-1) + 1) % 256;
  return {.topic = Topic{identity_.group, "NDEATH", identity_.node}.text(),
          .payload = encode({{birth_sequence(number)}}, plant_.wall_time()),
          .qos = 1,
          .transient = true};
}

void EdgeNode::will_was_used(const mqtt::Message& will) {
  plant_.keeper().set_note("bdSeq",
                           std::to_string(birth_sequence_in(decode(will.payload).value()).value()));
  connection_.set_will(next_will());
}

void EdgeNode::connected(const mqtt::Message& will, TimePoint now) {
  birth_sequence_ = birth_sequence_in(decode(will.payload).value());
  will_was_used(will);
  birth_owed_ = true;
  next_birth_ = long_ago;
  if (!is_welcome())
    plant_.log().info("sparkplug", "waiting for the primary host " + identity_.primary_host);
  if (plant_.config().mqtt.session.brokers.size() > 1) try_next_broker_at_ = now + wait_for_host;
}

void EdgeNode::connection_lost() {
  birth_sequence_.reset();
  born_ = birth_owed_ = host_online_ = false;
  host_stamp_ = 0;  // the host has another on each broker
  try_next_broker_at_ = never;
}

void EdgeNode::leave() {
  connection_lost();
  connection_.reconnect();
}

void EdgeNode::receive(const mqtt::Message& message, TimePoint now) {
  if (message.topic == state_topic()) return take_host_state(message);
  if (const auto topic = Topic::parse(message.topic)) take_command(*topic, message, now);
}

void EdgeNode::take_host_state(const mqtt::Message& message) {
  const auto state = parse_json(message.payload);
  if (!state || !state->is_object() || !state->value("online", Json()).is_boolean() ||
      !state->value("timestamp", Json()).is_number()) {
    return plant_.log().warn(
        "sparkplug",
        message.topic + " is not the JSON of Sparkplug 3.0, with online and timestamp");
  }
  // An older stamp is the will of an earlier session of the host, delivered late.
  const auto stamp = (*state)["timestamp"].get<double>();
  if (stamp < host_stamp_)
    return plant_.log().info("sparkplug", "ignored a STATE with an older timestamp");
  host_online_ = (*state)["online"].get<bool>();
  if (host_online_) {
    // A host that has come anew has seen no birth.
    birth_owed_ = std::exchange(host_stamp_, stamp) < stamp || birth_owed_;
  } else if (born_) {
    plant_.log().warn("sparkplug", "the primary host has gone");
    leave();
  }
}

void EdgeNode::take_command(const Topic& topic, const mqtt::Message& message, TimePoint now) {
  const auto payload = intake_.read(message);
  device::Device* device = plant_.find(topic.device);
  if (!payload) return device != nullptr ? device->report(payload.error()) : void();
  if (topic.kind == "NCMD") {
    const Metric* rebirth = payload->find(rebirth_metric);
    birth_owed_ =
        birth_owed_ || (rebirth != nullptr && rebirth->value == Value(true) && !message.retained);
  } else if (device == nullptr) {
    plant_.log().warn("sparkplug",
                      fmt::format("a DCMD came for {}, which is no device", quote(topic.device)));
  } else if (payload->metrics.size() > most_writes_at_once) {
    device->report(
        {ErrorCode::too_long, fmt::format("a DCMD takes at most {} metrics", most_writes_at_once)});
  } else {
    for (const Metric& metric : payload->metrics)
      write_metric(plant_, *device, metric, message.retained, now);
  }
}

void EdgeNode::plant_changed() {
  std::erase_if(members_, [&](const auto& entry) {
    const device::Device* device = plant_.find(entry.first);
    const std::vector<Metric>& published = entry.second.published;
    if (device != nullptr && (published.empty() || same_shape(published, metrics_of(*device, ""))))
      return false;
    if (born_ && !published.empty()) publish("DDEATH", entry.first, {});
    // Other metrics need a new birth of the whole node.
    birth_owed_ = birth_owed_ || device != nullptr;
    return true;
  });
  std::erase_if(queue_, [&](const std::string& name) { return !members_.contains(name); });
  for (const device::Device* device : plant_.devices()) {
    members_.try_emplace(device->name());
    enqueue(device->name());
  }
}

void EdgeNode::result(const std::string& device, const device::Request& request,
                      const device::Verdict& verdict) {
  const auto member = members_.find(device);
  if (member == members_.end()) return;
  member->second.last_result =
      fmt::format("{} {}{}", escaped(request.command), name_of(verdict.status),
                  verdict.error ? ": " + verdict.error->message : "");
  enqueue(device);
}

void EdgeNode::enqueue(const std::string& device) {
  const auto member = members_.find(device);
  if (member != members_.end() && !std::exchange(member->second.queued, true))
    queue_.push_back(device);
}

void EdgeNode::advance(TimePoint now) {
  if (now < due()) return;
  if (!is_welcome()) return leave();
  if (birth_owed_) {
    publish_birth();
    next_birth_ = now + between_births;
  }
  for (std::size_t count = 0; count < devices_in_a_round && !queue_.empty(); ++count) {
    publish_changes(queue_.front());
    queue_.pop_front();
  }
  next_round_ = now + between_rounds;
}

TimePoint EdgeNode::due() const {
  if (!is_welcome()) return try_next_broker_at_;
  if (birth_owed_) return next_birth_;
  return queue_.empty() ? never : next_round_;
}

void EdgeNode::publish_birth() {
  born_ = true;
  birth_owed_ = false;
  sequence_ = 0;
  publish("NBIRTH", "",
          {birth_sequence(*birth_sequence_), {std::string(rebirth_metric), Type::boolean, false}});
  // The queue is first in, first out, so every device's birth comes before any data.
  for (auto& [name, member] : members_) {
    member.published.clear();
    enqueue(name);
  }
}

void EdgeNode::publish_changes(const std::string& name) {
  Member& member = members_.at(name);
  member.queued = false;
  const device::Device& device = *plant_.find(name);
  const std::vector<Metric> before =
      std::exchange(member.published, is_alive(device) ? metrics_of(device, member.last_result)
                                                       : std::vector<Metric>());
  if (before == member.published) return;
  if (before.empty() || member.published.empty())
    return publish(before.empty() ? "DBIRTH" : "DDEATH", name, member.published);
  std::vector<Metric> changed;
  for (std::size_t index = 0; index < before.size(); ++index) {
    if (before[index] != member.published[index]) changed.push_back(member.published[index]);
  }
  publish("DDATA", name, std::move(changed));
}

void EdgeNode::publish(std::string kind, const std::string& device, std::vector<Metric> metrics) {
  connection_.publish(
      {.topic = Topic{identity_.group, std::move(kind), identity_.node, device}.text(),
       .payload = encode({std::move(metrics), sequence_++}, plant_.wall_time()),
       .transient = true});
}

}  // namespace signgate::sparkplug
