#include "gateway/router.hpp"

#include "base/topic.hpp"
#include "config/section.hpp"
#include "gateway/binding.hpp"
#include "gateway/writes.hpp"

namespace signgate::gateway {
namespace {

device::Request request_from(const mqtt::Message& message, const std::string& command) {
  const bool can_respond =
      is_valid_filter(message.response_topic) && !has_wildcard(message.response_topic);
  return {.command = command,
          .response_topic = can_respond ? message.response_topic : "",
          .correlation = message.correlation};
}

Error retained_command() {
  return {ErrorCode::retained,
          "a retained message never runs a command; publish it without the retain flag"};
}

}  // namespace

void Router::plant_changed() {
  by_topic_.clear();
  wildcards_.clear();
  for (const Input& input : plant_.inputs()) add({input.device, input.source, input});
  for (device::Device* device : plant_.devices()) {
    for (const config::Binding& binding : device->config().bindings)
      add({device, &binding.source, &binding});
    for (const config::Point& point : device->config().points) add({device, &point.source, &point});
  }
  replays_.plant_changed(plant_, subscriptions());
}

void Router::add(Route route) {
  const std::string& topic = route.source->topic;
  if (topic.empty()) return;
  if (has_wildcard(topic) && !by_topic_.contains(topic)) wildcards_.push_back(topic);
  by_topic_[topic].push_back(route);
}

std::vector<mqtt::Subscription> Router::subscriptions(const Words& others) const {
  const config::Mqtt& mqtt = plant_.config().mqtt;
  std::map<std::string, mqtt::Subscription> wanted;
  const auto want = [&](const std::string& filter, int qos, bool acts) {
    mqtt::Subscription& subscription =
        wanted.try_emplace(filter, mqtt::Subscription{filter, 0}).first->second;
    subscription.qos = std::max(subscription.qos, acts ? 1 : qos);
    subscription.keep_retain_flag = subscription.keep_retain_flag || acts;
  };
  Words wide = wildcards_;
  for (const char* kind : {"set", "cmd"})
    wide.push_back(fmt::format("{}/+/{}/#", mqtt.prefix, kind));
  const Words own(wide.end() - 2, wide.end());
  // Two filters that merely overlap are widened into one.
  for (std::size_t i = 1; i < wide.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j) {
      const auto both = filter_covering(wide[i], wide[j]);
      if (!both) continue;
      wide[j] = *both;
      wide.erase(wide.begin() + static_cast<std::ptrdiff_t>(i));
      i = 0;
    }
  }
  const auto widest_cover = [&](std::string filter) {
    for (const std::string& other : wide) {
      if (filter_covers(other, filter)) filter = other;
    }
    return filter;
  };
  want(widest_cover(own[0]), mqtt.qos, false);
  want(widest_cover(own[1]), 1, true);
  for (const std::string& topic : others) want(widest_cover(topic), 0, false);
  for (const auto& [topic, routes] : by_topic_) {
    for (const Route& route : routes) {
      const Input* input = std::get_if<Input>(&route.target);
      want(widest_cover(topic),
           input != nullptr && input->kind == Input::Kind::variable ? mqtt.qos : 1,
           input == nullptr);
    }
  }
  std::vector<mqtt::Subscription> subscriptions;
  subscriptions.reserve(wanted.size());
  for (auto& entry : wanted) subscriptions.push_back(std::move(entry.second));
  return subscriptions;
}

void Router::denied(const std::string& filter, const std::string& why) {
  for (const auto& [topic, routes] : by_topic_) {
    if (!filter_covers(filter, topic)) continue;
    for (const Route& route : routes) route.device->report({ErrorCode::not_allowed, why});
  }
}

void Router::receive(const mqtt::Message& message, TimePoint now) {
  if (only_clears_retained(message)) return;
  Payload payload(message);
  if (const auto exact = by_topic_.find(message.topic); exact != by_topic_.end()) {
    for (const Route& route : exact->second) follow(route, message, payload, now);
  }
  for (const std::string& filter : wildcards_) {
    if (!filter_covers(filter, message.topic)) continue;
    for (const Route& route : by_topic_[filter]) follow(route, message, payload, now);
  }
  const std::string& prefix = plant_.config().mqtt.prefix;
  if (message.topic.starts_with(prefix) && message.topic[prefix.size()] == '/') {
    receive_own(std::string_view(message.topic).substr(prefix.size() + 1), message, payload, now);
  }
}

/// Under MQTT 3.1.1, deleting a retained command arrives as a live command without arguments.
bool Router::only_clears_retained(const mqtt::Message& message) {
  return message.payload.empty() && !message.oversize && (message.retained || !message.version_5) &&
         retained_commands_.erase(message.topic) > 0;
}

void Router::follow(const Route& route, const mqtt::Message& message, Payload& payload,
                    TimePoint now) {
  if (const auto* binding = std::get_if<const config::Binding*>(&route.target))
    return run_binding(route, **binding, message, payload, now);
  const Input* input = std::get_if<Input>(&route.target);
  if (input != nullptr && !replays_.is_news(message, *route.device, route.source)) return;
  const auto reading = payload.read(*route.source);
  if (!reading)
    return route.device->report(
        {reading.error().code, message.topic + ": " + reading.error().message});
  if (!*reading) return;
  if (input != nullptr) return plant_.feed(*input, **reading, message.topic, now);
  set_named(plant_, *route.device, std::get<const config::Point*>(route.target)->name, **reading,
            message.topic, now);
}

void Router::run_binding(const Route& route, const config::Binding& binding,
                         const mqtt::Message& message, Payload& payload, TimePoint now) {
  device::Request request = request_from(message, binding.command);
  const std::string& name = route.device->name();
  const auto reading = payload.read(binding.source);
  if (!reading)
    return plant_.reject(name, request,
                         {reading.error().code, message.topic + ": " + reading.error().message});
  if (!*reading || (binding.equals && !device::same_value(*binding.equals, (*reading)->text)))
    return;
  if (message.retained) return reject_retained(name, request, message);
  if (!(*reading)->good)
    return plant_.reject(name, request,
                         {ErrorCode::bad_payload,
                          message.topic + ": the value is null, or its source marks it bad"});
  request.arguments = bound_arguments(binding, (*reading)->text);
  plant_.submit(name, request, now);
}

void Router::receive_own(std::string_view below_prefix, const mqtt::Message& message,
                         Payload& payload, TimePoint now) {
  const Words levels = split(below_prefix, '/');
  if (levels.size() < 2 || (levels[1] != "cmd" && levels[1] != "set")) return;
  const std::string& target = levels[0];
  const std::string name(
      below_prefix.substr(std::min(below_prefix.size(), target.size() + 5), 128));
  if (levels[1] == "cmd" && config::is_valid_name(target))
    return run_command(target, name, message, payload, now);
  for (const std::string& recipient : plant_.recipients(target)) {
    device::Device* device = plant_.find(recipient);
    if (device == nullptr)
      return plant_.log().warn("mqtt", fmt::format("{}: no device or group is named {}",
                                                   quote(message.topic), quote(target)));
    if (!replays_.is_news(message, *device, nullptr) &&
        index_named(device->config().variables, name))
      continue;
    if (const auto reading = payload.read({})) {
      set_named(plant_, *device, name, **reading, message.topic, now);
    } else {
      device->report({reading.error().code, message.topic + ": " + reading.error().message});
    }
  }
}

void Router::run_command(const std::string& target, const std::string& command,
                         const mqtt::Message& message, Payload& payload, TimePoint now) {
  device::Request request = request_from(message, command);
  const auto read = payload.read_command(request);
  if (message.retained) return reject_retained(target, request, message);
  if (!read) return plant_.reject(target, request, read.error());
  if (!recent_.is_repeat(target, request, now)) plant_.submit(target, request, now);
}

void Router::reject_retained(const std::string& target, const device::Request& request,
                             const mqtt::Message& message) {
  constexpr std::size_t most_remembered = 1024;
  if (retained_commands_.size() < most_remembered) retained_commands_.insert(message.topic);
  plant_.reject(target, request, retained_command());
}

void Router::result(const std::string& device, const device::Request& request,
                    const device::Verdict& verdict) {
  if (verdict.status == device::Status::rejected && request.group.empty())
    recent_.forget(device, request.id);
}

}  // namespace signgate::gateway
