#include "routing/router.hpp"

#include "check/checks.hpp"
#include "config/section.hpp"
#include "logic/sent_alarm.hpp"
#include "mqtt/subscriptions.hpp"

namespace signgate::routing {

logic::Event Router::Incoming::event(std::string_view name) const {
  using enum logic::Arrival::Retained;
  const auto retained = delivery.replayed              ? replayed
                        : !delivery.flag_is_publishers ? unknown
                        : message.retained             ? yes
                                                       : no;
  // Only at QoS 1 can it have waited in the broker.
  const bool durable = message.qos > 0;
  const bool waited = durable && delivery.delayed_since && !delivery.replayed;
  return {name, message.topic, {retained, durable}, waited ? *delivery.delayed_since : now};
}

Write Router::Incoming::write(logic::Reading reading, std::string_view name) const {
  return {std::move(reading), event(name), "mqtt", now, message.retained, delivery.delayed_since};
}

Error Router::Incoming::about(const Error& error) const {
  const bool lacks_key = error.code == ErrorCode::bad_argument;
  return Error{lacks_key ? ErrorCode::bad_payload : error.code, error.message}.from(message.topic);
}

std::vector<mqtt::Subscription> Router::follow_plant(const std::vector<mqtt::Subscription>& others,
                                                     const std::string& marker_topic) {
  Routes routes(plant_);
  routes_ = std::move(routes.by_filter);
  late_.forget();
  seen_.clear();
  std::erase_if(retained_points_, [&](const auto& it) { return plant_.find(it.first) == nullptr; });
  other_filters_.clear();
  for (const mqtt::Subscription& other : others)
    other_filters_.push_back(routes.subscriptions.emplace_back(other).filter);
  other_filters_.push_back(marker_topic);
  for (const char* kind : {"set", "cmd"})
    other_filters_.push_back(fmt::format("{}/+/{}/#", plant_.config().mqtt.prefix, kind));
  return check::within_cap(mqtt::without_covered(std::move(routes.subscriptions)),
                           plant_.config().mqtt);
}

void Router::denied(const std::string& filter, const std::string& why) {
  const Error error{ErrorCode::not_allowed, why};
  routes_.for_each_match(filter, [&](const Route& route) {
    route.for_each_input(nullptr, [&](const logic::Consumers& input) { input.report(error); });
    for (const Action& action : route.actions()) action.device->report(error);
  });
}

void Router::receive(const mqtt::Message& message, const mqtt::Delivery& delivery, TimePoint now) {
  if (only_clears_retained(message)) {
    retained_commands_.erase(message.topic);
    return;
  }
  Incoming in{message, delivery, payload::Payload(message, plant_.clock().wall_time(now)), now};
  routes_.for_each_match(message.topic, [&](const Route& route) {
    route.for_each_input(&in.payload, [&](const logic::Consumers& input) { feed(input, in); });
    for (const Action& action : route.actions()) act(action, in);
  });
  const std::string& prefix = plant_.config().mqtt.prefix;
  if (message.topic.starts_with(prefix) && message.topic[prefix.size()] == '/')
    receive_own(std::string_view(message.topic).substr(prefix.size() + 1), in);
  plant_.logic().settle(now);
}

/// Under MQTT 3.1.1, deleting a retained command arrives as a live command without arguments.
bool Router::only_clears_retained(const mqtt::Message& message) const {
  return message.payload.empty() && !message.oversize && (message.retained || !message.version_5) &&
         retained_commands_.contains(message.topic);
}

void Router::feed(const logic::Consumers& input, Incoming& in) {
  // A machine that is gone must not hold an alarm for the others on its wildcard.
  const bool is_deletion = in.message.payload.empty() && !in.message.oversize &&
                           (in.message.retained || !in.delivery.flag_is_publishers) &&
                           has_wildcard(input.config->topic);
  if (input.config->decoding().alarms) {
    if (!is_deletion) take_alarms(input, in);
  } else if (input.config->decoding().item_fields) {
    take_items(input, in);
  } else if (!is_deletion || !input.variables.empty()) {
    take_value(input, in);
  }
  if (is_deletion) plant_.logic().withdraw(input, in.message.topic, in.now);
}

void Router::take_alarms(const logic::Consumers& input, Incoming& in) {
  const std::string& topic = in.message.topic;
  const bool are_events = input.source->id().is_of_events();
  auto told = in.payload.read_alarms(*input.config);
  if (!told && are_events)
    return plant_.logic().refuse(input, told.error(), in.event(topic), in.now);
  if (!told) {
    input.report(in.about(told.error()));
    return plant_.logic().take(input, logic::Reading::bad(), in.event(topic), in.now);
  }
  for (auto& [id, value] : *told) {
    const std::string name = are_events ? logic::name_of_event(topic, id) : topic;
    const logic::Signal* known = are_events ? find_in(input.source->signals(), name) : nullptr;
    if (known != nullptr && !known->is_withdrawn())
      value.reading.text = logic::event_after(known->text.text, value.reading.text);
    pass_on(input, value, name, in);
  }
}

void Router::take_items(const logic::Consumers& input, Incoming& in) {
  const auto value = in.payload.read_items(*input.config);
  if (!value) {
    // The last list may have items that have left since.
    input.report(in.about(value.error()));
    return plant_.logic().take(input, logic::Reading::bad(), in.event(in.message.topic), in.now);
  }
  if (!*value) return;
  if (!(*value)->hint.empty()) input.report(in.about({ErrorCode::too_long, (*value)->hint}));
  pass_on(input, **value, in.message.topic, in);
}

void Router::take_value(const logic::Consumers& input, Incoming& in) {
  const auto value = in.payload.read(*input.config, input.takes_lists);
  if (!value && value.error().code != ErrorCode::bad_argument && !input.feeds.empty())
    return plant_.logic().refuse(input, value.error(), in.event(in.message.topic), in.now);
  // Once a key has been seen, a message without it is about something else.
  if (!value && (value.error().code != ErrorCode::bad_argument || input.source->signals().empty()))
    input.report(in.about(value.error()));
  if (!value || !*value) return;
  const std::string& hint = (*value)->hint;
  const bool was_ever_good = input.source->newest(logic::ReadAs::text) != nullptr;
  if (!hint.empty() && !was_ever_good) input.report(in.about({ErrorCode::bad_payload, hint}));
  pass_on(input, **value, in.message.topic, in);
}

/// To the signal of that name, unless it is late.
void Router::pass_on(const logic::Consumers& input, const payload::Payload::Value& value,
                     const std::string& name, Incoming& in) {
  if (!value.stamp_fault.empty())
    input.report(in.about({ErrorCode::bad_payload, value.stamp_fault}));
  logic::Event event = in.event(name);
  if (value.stamp) {
    const std::string item = name.substr(std::min(name.size(), in.message.topic.size() + 1));
    if (late_.hold_if_late(in.message.topic,
                           {&input, item, value.reading, event.arrival, *value.stamp}, in.now))
      return;
    if (!input.config->decoding().time.empty())
      event.age = std::max<Duration>(plant_.clock().wall_time(event.at) - *value.stamp, 0s);
  }
  plant_.logic().take(input, value.reading, event, in.now);
}

/// Nothing if the message is about something else.
Result<std::optional<logic::Reading>> Router::read_for_action(const config::Source& source,
                                                              Incoming& in) {
  const auto value = in.payload.read(source);
  if (value && *value) seen_.insert(&source);
  if (!value && (value.error().code != ErrorCode::bad_argument || !seen_.contains(&source)))
    return fail(in.about(value.error()));
  return value && *value ? std::optional((*value)->reading) : std::nullopt;
}

void Router::act(const Action& action, Incoming& in) {
  if (const auto* binding = std::get_if<const config::Binding*>(&action.target))
    return run_binding(action.device->name(), **binding, in);
  const config::Point& point = *std::get<const config::Point*>(action.target);
  const auto reading = read_for_action(point.source, in);
  if (!reading) return action.device->report(reading.error());
  if (!*reading ||
      (action.follows_retained() && is_old_replay(point, *action.device, **reading, in)))
    return;
  Write write = in.write(**reading, "");
  write.retained = write.retained && !action.follows_retained();
  write_point(plant_, *action.device, point.name, write);
}

/// Each reload and each gap brings the retained value again, though the point may have been set
/// since.
bool Router::is_old_replay(const config::Point& point, const device::Device& device,
                           const logic::Reading& reading, const Incoming& in) {
  auto& last = retained_points_[device.name()];
  const std::string name = point.name + " " + point.source.topic;
  const std::size_t value = std::hash<std::string>()(reading.text);
  if (in.delivery.replayed && last.contains(name) && last[name] == value) return true;
  // Where a live message does not say whether it is retained, it may be.
  if (in.message.retained || !in.delivery.flag_is_publishers) last[name] = value;
  return false;
}

void Router::run_binding(const std::string& device, const config::Binding& binding, Incoming& in) {
  device::Request request{.command = binding.command, .sender = "mqtt"};
  const auto addressed = address(request, device, in);
  const auto reading = read_for_action(binding.source, in);
  if (!reading) return plant_.reject(device, request, reading.error());
  if (!*reading || (!binding.equals.empty() && !is_one_of(binding.equals, (*reading)->text)))
    return;
  if (in.message.retained) return reject_retained(device, request, in.message);
  if (in.delivery.delayed_since) return plant_.reject(device, request, device::sent_during_gap());
  if (!addressed) return plant_.reject(device, request, addressed.error());
  if (!(*reading)->good) {
    return plant_.reject(device, request, in.about(device::marked_bad()));
  }
  request.arguments = check::bound_arguments(binding, (*reading)->text);
  plant_.submit(device, request, in.now);
}

void Router::receive_own(std::string_view below_prefix, Incoming& in) {
  const Words levels = split(below_prefix, '/');
  if (levels.size() < 2 || (levels[1] != "cmd" && levels[1] != "set")) return;
  const std::string& target = levels[0];
  const std::string name(
      below_prefix.substr(std::min(below_prefix.size(), target.size() + 5), 128));
  if (levels[1] == "cmd" && config::is_valid_name(target)) {
    run_command(target, name, in);
  } else {
    set(target, name, in);
  }
}

void Router::set(const std::string& target, const std::string& name, Incoming& in) {
  const auto write =
      in.payload.read_bare().map([&](const auto& it) { return in.write(it, target); });
  if (plant_.is_own_name(target)) {
    return write ? set_plant_variable(plant_, name, *write)
                 : plant_.target().report(in.about(write.error()));
  }
  for (const std::string& recipient : plant_.recipients(target)) {
    device::Device* device = plant_.find(recipient);
    if (device == nullptr)
      return plant_.log().warn("mqtt", fmt::format("{}: no device or group is named {}",
                                                   quote(in.message.topic), quote(target)));
    if (write) {
      set_named(plant_, *device, name, *write);
    } else {
      device->report(in.about(write.error()));
    }
  }
}

void Router::run_command(const std::string& target, const std::string& command, Incoming& in) {
  device::Request request{
      .command = command, .delayed_since = in.delivery.delayed_since, .sender = "mqtt"};
  const auto addressed = address(request, target, in);
  const auto read = in.payload.read_command(request);
  if (in.message.retained) return reject_retained(target, request, in.message);
  if (!read) return plant_.reject(target, request, read.error());
  if (!addressed) return plant_.reject(target, request, addressed.error());
  if (!is_duplicate(target, request, in.now)) plant_.submit(target, request, in.now);
}

/// Fills in where the result goes, besides its own topic.
Result<> Router::address(device::Request& request, const std::string& target,
                         const Incoming& in) const {
  const std::string& topic = in.message.response_topic;
  if (!is_topic_name(topic)) return {};
  if (topic != fmt::format("{}/{}/result", plant_.config().mqtt.prefix, target) &&
      listens_to(topic)) {
    return fail(ErrorCode::bad_topic,
                "the gateway listens to the response topic {}; choose another", quote(topic));
  }
  request.response_topic = topic;
  request.correlation = in.message.correlation;
  return {};
}

bool Router::listens_to(const std::string& topic) const {
  const auto covers = [&](const std::string& filter) { return filter_covers(filter, topic); };
  return routes_.has_match(topic) || std::ranges::any_of(other_filters_, covers);
}

bool Router::is_duplicate(const std::string& target, const device::Request& request,
                          TimePoint now) {
  if (!recent_.is_repeat(target, request, now)) return false;
  const Words names = plant_.recipients(target);
  return std::ranges::none_of(names, [&](const std::string& name) {
    const device::Device* device = plant_.find(name);
    return device != nullptr && device->was_overruled(request);
  });
}

void Router::reject_retained(const std::string& target, const device::Request& request,
                             const mqtt::Message& message) {
  constexpr std::size_t most_remembered = 1024;
  if (retained_commands_.size() < most_remembered) retained_commands_.insert(message.topic);
  plant_.reject(target, request,
                {ErrorCode::retained,
                 "a retained message never runs a command; publish it without the retain flag"});
}

void Router::result(const std::string& device, const device::Request& request,
                    const device::Verdict& verdict) {
  if (verdict.status == device::Status::rejected && request.group.empty())
    recent_.forget(device, request.id);
}

}  // namespace signgate::routing
