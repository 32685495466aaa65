#include "sparkplug/sources.hpp"

namespace signgate::sparkplug {
namespace {

constexpr Duration time_for_births = 3s;

}  // namespace

void Sources::plant_changed() {
  for (auto& entry : followed_) entry.second.inputs.clear();
  for (const auto& [id, input] : plant_.logic().inputs()) {
    if (id.kind != logic::SourceId::Kind::metric) continue;
    const config::SparkplugMetric& metric = *input.config->metric;
    followed_[{metric.group, metric.node}].inputs.emplace(Pair{metric.device, metric.name}, &input);
  }
  std::erase_if(followed_, [](const auto& entry) { return entry.second.inputs.empty(); });
  for (auto& [key, followed] : followed_) {
    Words devices;
    for (const auto& entry : followed.inputs) devices.push_back(entry.first.first);
    followed.node.follow(devices);
  }
  inputs_are_new_ = !followed_.empty();
}

Words Sources::filters() const {
  Words filters;
  for (const auto& entry : followed_)
    filters.push_back(Topic{entry.first.first, "+", entry.first.second, "#"}.text());
  return filters;
}

void Sources::feed(const logic::Input& input, const logic::Reading& reading, logic::Arrival arrival,
                   TimePoint now) {
  const std::string& name = input.source->id().name;
  plant_.logic().take(input, reading, {name, name, arrival, now}, now);
}

RemoteNode::Tell Sources::teller(Followed& followed, TimePoint now) {
  return [this, &followed, now](const std::string& device, const std::string& metric,
                                const logic::Reading& reading) {
    for (auto [at, end] = followed.inputs.equal_range({device, metric}); at != end; ++at)
      feed(*at->second, reading, {}, now);
  };
}

void Sources::receive(const mqtt::Message& message, TimePoint now) {
  constexpr std::array kinds{"NBIRTH", "NDATA", "NDEATH", "DBIRTH", "DDATA", "DDEATH"};
  // Sparkplug retains none of these, and one that was retained could be of any age.
  const auto topic = message.retained ? std::nullopt : Topic::parse(message.topic);
  const auto found = topic && contains(kinds, topic->kind)
                         ? followed_.find({topic->group, topic->node})
                         : followed_.end();
  if (found == followed_.end()) return;
  Followed& followed = found->second;
  const auto payload = intake_.read(message);
  if (!payload) {
    bool is_followed = topic->device.empty();
    for (const auto& [key, input] : followed.inputs) {
      if (key.first == topic->device) input->report(payload.error());
      is_followed = is_followed || key.first == topic->device;
    }
    return is_followed ? void() : followed.node.skip_one();
  }
  followed.node.take(*topic, *payload, teller(followed, now));
  if (!followed.node.needs_birth() && now > followed.ask_at) followed.backoff.reset();
  if (followed.node.is_unsettled() && topic->kind.starts_with('N') && topic->kind != "NDATA")
    followed.settle_at =
        std::max(now, followed.node.needs_birth() ? followed.ask_at : now) + time_for_births;
  if (topic->kind.ends_with("BIRTH")) report_missing_metrics(followed, *topic);
}

void Sources::report_missing_metrics(const Followed& followed, const Topic& birth) {
  for (const auto& [key, input] : followed.inputs) {
    if (key.first != birth.device || followed.node.reading_of(key.first, key.second).good) continue;
    const Words born = followed.node.metrics_of(key.first);
    if (!contains(born, key.second))
      input->report({ErrorCode::bad_topic,
                     fmt::format("{} has no metric {}; {}", birth.text(), quote(key.second),
                                 escaped(suggest(key.second, born)))});
  }
}

void Sources::settle(Followed& followed, TimePoint now) {
  followed.settle_at = never;
  followed.node.settle(plant_.config().sparkplug.request_rebirth, teller(followed, now));
  const auto& born = followed.node.born_devices();
  for (const auto& [key, input] : followed.inputs) {
    if (born && !key.first.empty() && !contains(*born, key.first))
      input->report(
          {ErrorCode::bad_topic,
           fmt::format("the Sparkplug node {} has no device {}; {}",
                       quote(input->config->metric->node), quote(key.first),
                       born->empty() ? "none was born" : escaped(suggest(key.first, *born)))});
  }
}

void Sources::connection_lost(TimePoint now) {
  for (auto& [key, followed] : followed_) {
    followed.node.lose_track(teller(followed, now));
    followed.backoff.reset();
    followed.ask_at = long_ago;
  }
}

TimePoint Sources::ask_at(const Followed& followed) const {
  return followed.node.needs_birth() && plant_.is_broker_connected() &&
                 plant_.config().sparkplug.request_rebirth
             ? followed.ask_at
             : never;
}

void Sources::advance(TimePoint now) {
  const bool inputs_are_new = std::exchange(inputs_are_new_, false);
  for (auto& [key, followed] : followed_) {
    // A stored value says nothing of whether its node is still alive.
    for (auto at = followed.inputs.begin(); inputs_are_new && at != followed.inputs.end(); ++at) {
      feed(*at->second, followed.node.reading_of(at->first.first, at->first.second),
           {logic::Arrival::Retained::replayed}, now);
    }
    if (now >= followed.settle_at) settle(followed, now);
    if (now < ask_at(followed)) continue;
    followed.ask_at = now + followed.backoff.next();
    outlet_.publish({.topic = Topic{key.first, "NCMD", key.second}.text(),
                     .payload = encode({{{std::string(rebirth_metric), Type::boolean, true}}},
                                       plant_.wall_time()),
                     .transient = true});
  }
}

TimePoint Sources::due() const {
  TimePoint due = inputs_are_new_ ? long_ago : never;
  for (const auto& entry : followed_)
    due = std::min({due, ask_at(entry.second), entry.second.settle_at});
  return due;
}

}  // namespace signgate::sparkplug
