#include "sparkplug/edge_node.hpp"

namespace signgate::sparkplug {
namespace {

constexpr Duration between_births = 1s;
constexpr Duration between_rounds = 50ms;
constexpr std::size_t devices_in_a_round = 20;
constexpr std::size_t most_writes_at_once = 256;

Metric birth_sequence(int number) {
  return {std::string(birth_sequence_metric), Type::int64, static_cast<std::uint64_t>(number)};
}

int birth_sequence_of(const mqtt::Message& will) {
  return birth_sequence_in(Reader(will.payload).next().value().value()).value();
}

mqtt::Message death_after(int last_sequence, const std::string& topic, WallTime time) {
  return {.topic = topic,
          .payload = encode({{birth_sequence((last_sequence + 1) % 256)}}, time),
          .qos = 1,
          .transient = true};
}

/// A sign that cannot answer is born all the same; its health says that nothing is known.
bool is_alive(const device::Device& device) {
  return device.availability() == device::Availability::online ||
         (device.availability() == device::Availability::unknown && !device.driver().can_answer());
}

bool same_shape(const std::vector<Metric>& a, const std::vector<Metric>& b) {
  return std::ranges::equal(
      a, b, [](const Metric& x, const Metric& y) { return x.name == y.name && x.type == y.type; });
}

}  // namespace

std::vector<mqtt::Subscription> EdgeNode::subscriptions() const {
  return {{Topic{identity_.group, "NCMD", identity_.node}.text()},
          {Topic{identity_.group, "DCMD", identity_.node, "+"}.text()}};
}

mqtt::Will EdgeNode::will() const {
  return {death_after(read_digits(plant_.keeper().note("bdSeq")).value_or(-1),
                      Topic{identity_.group, "NDEATH", identity_.node}.text(), plant_.wall_time()),
          [](const mqtt::Message& used) {
            return death_after(birth_sequence_of(used), used.topic,
                               std::chrono::system_clock::now());
          }};
}

void EdgeNode::will_was_used(const mqtt::Message& will) {
  birth_sequence_ = birth_sequence_of(will);
  plant_.keeper().set_note("bdSeq", std::to_string(birth_sequence_));
}

void EdgeNode::begin_session(const mqtt::Limits& limits) {
  limits_ = limits;
  if (!is_in_session_) next_birth_ = long_ago;
  is_in_session_ = true;
  birth_owed_ = true;
}

Result<std::vector<Metric>> EdgeNode::read_command(const mqtt::Message& message) {
  PayloadDecoder decoder(message, max_payload_size);
  Result<bool> is_decoded = false;
  while (is_decoded && !*is_decoded) is_decoded = decoder.decode_some();
  if (!is_decoded) return fail(malformed_.record(message.topic, is_decoded.error()));
  std::vector<Metric> metrics;
  while (auto metric = decoder.next()) {
    if (metrics.size() == most_writes_at_once)
      return fail(ErrorCode::too_long, "a command takes at most {} metrics", most_writes_at_once);
    // It points into the payload, which ends here; no writable metric is an array.
    metric->packed = {};
    metrics.push_back(std::move(*metric));
  }
  return metrics;
}

void EdgeNode::receive(const mqtt::Message& message, TimePoint now) {
  const auto topic = Topic::parse(message.topic);
  if (!topic || !topic->kind.ends_with("CMD") || topic->group != identity_.group ||
      topic->node != identity_.node)
    return;
  const auto metrics = read_command(message);
  device::Device* device = plant_.find(topic->device);
  if (!metrics && is_plant(topic->device)) return plant_.target().report(metrics.error());
  if (!metrics && device != nullptr) return device->report(metrics.error());
  if (!metrics) {
    // A malformed one has been logged already.
    if (metrics.error().code == ErrorCode::too_long)
      plant_.log().warn("sparkplug", metrics.error().message);
    return;
  }
  if (topic->kind == "NCMD") {
    const auto rebirth = index_named(*metrics, rebirth_metric);
    birth_owed_ =
        birth_owed_ || (rebirth && (*metrics)[*rebirth].value == Value(true) && !message.retained);
  } else if (is_plant(topic->device)) {
    for (const Metric& metric : *metrics) write_metric(plant_, metric, message.retained, now);
  } else if (device == nullptr) {
    plant_.log().warn("sparkplug",
                      fmt::format("a DCMD came for {}, which is no device", quote(topic->device)));
  } else {
    for (const Metric& metric : *metrics)
      write_metric(plant_, *device, metric, message.retained, now);
  }
}

void EdgeNode::plant_changed() {
  std::erase_if(entries_, [&](const auto& entry) {
    const device::Device* device = plant_.find(entry.first);
    const std::vector<Metric>& published = entry.second.published;
    const std::vector<Metric>& born = entry.second.born;
    if (is_plant(entry.first)
            ? born.empty() || same_shape(born, metrics_of(plant_, ""))
            : device != nullptr && (born.empty() || same_shape(born, metrics_of(*device, ""))))
      return false;
    if (born_ && !published.empty()) publish("DDEATH", entry.first, {});
    // Other metrics need a new birth of the whole node.
    birth_owed_ = birth_owed_ || device != nullptr || is_plant(entry.first);
    return true;
  });
  std::erase_if(queue_, [&](const std::string& name) { return !entries_.contains(name); });
  for (const device::Device* device : plant_.devices()) {
    entries_.try_emplace(device->name());
    enqueue(device->name());
  }
  if (plant_.config().has_own_parts()) entries_.try_emplace(std::string(config::plant_target));
  alarms_changed();
}

bool EdgeNode::is_plant(const std::string& member) const {
  return member == config::plant_target && plant_.config().has_own_parts();
}

std::vector<Metric> EdgeNode::metrics_now(const std::string& member,
                                          const std::string& last_result) const {
  if (is_plant(member)) return metrics_of(plant_, last_result);
  const device::Device& device = *plant_.find(member);
  return is_alive(device) ? metrics_of(device, last_result) : std::vector<Metric>();
}

void EdgeNode::result(const std::string& device, const device::Request& request,
                      const device::Verdict& verdict) {
  const auto member = entries_.find(device);
  if (member == entries_.end()) return;
  member->second.last_result =
      fmt::format("{} {}{}", escaped(request.command), name_of(verdict.status),
                  verdict.error ? ": " + verdict.error->message : "");
  enqueue(device);
}

void EdgeNode::enqueue(const std::string& device) {
  const auto member = entries_.find(device);
  if (member == entries_.end() || member->second.queued) return;
  member->second.queued = true;

  queue_.push_back(device);
}

void EdgeNode::advance(TimePoint now) {
  if (now < due()) return;
  if (birth_owed_) {
    publish_birth();
    next_birth_ = now + between_births;
  }
  // Changes wait here, where a newer one replaces them, and not behind the broker's pace.
  const auto rate = plant_.config().mqtt.session.publish_rate;
  const Duration for_each = rate ? Duration(1250ms) / *rate : 0s;
  const std::uint8_t first = sequence_;
  const auto time_taken = [&] { return static_cast<std::uint8_t>(sequence_ - first) * for_each; };
  for (std::size_t count = 0;
       count < devices_in_a_round && !queue_.empty() && time_taken() < between_rounds; ++count) {
    publish_changes(queue_.front());
    queue_.pop_front();
  }
  next_round_ = now + std::max(between_rounds, time_taken());
}

TimePoint EdgeNode::due() const {
  if (!is_in_session_) return never;
  if (birth_owed_) return next_birth_;
  return queue_.empty() ? never : next_round_;
}

void EdgeNode::publish_birth() {
  born_ = true;
  birth_owed_ = false;
  sequence_ = 0;
  publish("NBIRTH", "",
          {birth_sequence(birth_sequence_), {std::string(rebirth_metric), Type::boolean, false}});
  // The queue is first in, first out, so every device's birth comes before any data.
  for (auto& [name, member] : entries_) {
    member.published.clear();
    enqueue(name);
  }
}

void EdgeNode::publish_changes(const std::string& name) {
  DeviceEntry& member = entries_.at(name);
  member.queued = false;
  const std::vector<Metric> before =
      std::exchange(member.published, metrics_now(name, member.last_result));
  if (before == member.published) return;
  if (before.empty()) {
    member.born = member.published;
    if (!publish("DBIRTH", name, member.published)) member.published.clear();
    return;
  }
  std::vector<Metric> changed;
  for (std::size_t index = 0; index < member.published.size(); ++index) {
    if (before[index] != member.published[index]) changed.push_back(member.published[index]);
  }
  // Nothing changed only if the device has died. It also counts as dead if its DDATA is too large,
  // so that no host trusts old values.
  if (changed.empty() || !publish("DDATA", name, std::move(changed))) {
    member.published.clear();
    publish("DDEATH", name, {});
  }
}

bool EdgeNode::publish(std::string kind, const std::string& device, std::vector<Metric> metrics) {
  mqtt::Message message{
      .topic = Topic{identity_.group, std::move(kind), identity_.node, device}.text(),
      .payload = encode({std::move(metrics), sequence_}, plant_.wall_time()),
      .transient = true};
  if (limits_.is_too_large(message)) {
    plant_.log().warn(
        "sparkplug", message.topic + " is too large for the broker, so that device counts as dead");
    return false;
  }
  ++sequence_;
  outlet_.publish(std::move(message));
  return true;
}

}  // namespace signgate::sparkplug
