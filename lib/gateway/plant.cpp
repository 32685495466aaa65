#include "gateway/plant.hpp"

namespace signgate::gateway {
namespace {

constexpr Duration longest_hold = 3s;
constexpr std::size_t most_held = 4096;

}  // namespace

Plant::Plant(const families::Registry& registry, store::Storage& storage, Log& log,
             WallClock wall_clock)
    : registry_(registry), log_(log), wall_clock_(std::move(wall_clock)), keeper_(storage, log) {}

void Plant::configure(config::Plant config, TimePoint now) {
  pass_on_points(now);
  const bool first = config_.id.empty();
  remove_outdated(config, now);
  devices_.clear();
  for (config::Device& entry : std::exchange(config.devices, {})) {
    device::Device*& device = by_name_[entry.name];
    if (device == nullptr) {
      const device::Family& family = *registry_.of_model(entry.model);
      Line& line = line_for(config.buses[index_named(config.buses, entry.bus).value()], family);
      device = &line.add(std::move(entry), family, *this, wall_clock_);
      line_of_[device] = &line;
      keeper_.restore(*device, now);
      device->set_broker_lost(broker_lost_);
      line.seat(*device, now);
    }
    devices_.push_back(device);
  }
  keeper_.drop_unclaimed();
  config_ = std::move(config);
  if (first) broker_lost_at_ = now + config_.mqtt.lost_after;
  index_inputs();
  for (Listener* listener : listeners_) listener->plant_changed();
}

void Plant::remove_outdated(const config::Plant& next, TimePoint now) {
  std::unordered_map<std::string_view, std::size_t> fingerprints;
  for (const config::Device& entry : next.devices) fingerprints[entry.name] = entry.fingerprint;
  std::erase_if(lines_, [&](const std::unique_ptr<Line>& line) {
    const auto bus = index_named(next.buses, line->config().name);
    const bool same_bus = bus && next.buses[*bus].fingerprint == line->config().fingerprint;
    std::vector<device::Device*> outdated;
    for (const auto& device : line->devices()) {
      if (!same_bus || fingerprints[device->name()] != device->config().fingerprint)
        outdated.push_back(device.get());
    }
    for (device::Device* device : outdated) {
      device->stop("the plant file was reloaded", now);
      keeper_.retire(*device, now);
      by_name_.erase(device->name());
      line_of_.erase(device);
      line->remove(*device);
    }
    return !same_bus;
  });
}

Line& Plant::line_for(const config::Bus& bus, const device::Family& family) {
  for (const auto& line : lines_) {
    if (line->config().name == bus.name) return *line;
  }
  return *lines_.emplace_back(
      std::make_unique<Line>(bus, family, log_, [this](const bus::FrameEvent& event) {
        for (Listener* listener : listeners_) listener->frame(event);
      }));
}

void Plant::index_inputs() {
  inputs_.clear();
  fed_by_point_.clear();
  for (device::Device* device : devices_) {
    const config::Device& entry = device->config();
    for (std::size_t index = 0; index < entry.variables.size(); ++index) {
      inputs_.push_back({device, Input::Kind::variable, index, &entry.variables[index].source});
    }
    for (std::size_t index = 0; index < entry.messages.size(); ++index) {
      const config::Condition& when = entry.messages[index].when;
      if (when.kind == config::Condition::Kind::source)
        inputs_.push_back({device, Input::Kind::condition, index, &when.source});
    }
  }
  for (const Input& input : inputs_) {
    if (!input.source->point.empty()) fed_by_point_.emplace(input.source->point, input);
  }
}

device::Device* Plant::find(const std::string& name) const {
  const auto found = by_name_.find(name);
  return found == by_name_.end() ? nullptr : found->second;
}

void Plant::feed(const Input& input, const device::Reading& reading, std::string_view origin,
                 TimePoint now) {
  const auto fed = input.kind == Input::Kind::variable
                       ? input.device->set_variable(input.index, reading, now)
                       : input.device->set_condition(input.index, reading);
  if (!fed)
    input.device->report({fed.error().code, fmt::format("{}: {}", origin, fed.error().message)});
}

Words Plant::recipients(const std::string& target) const {
  const auto group = by_name_.contains(target) ? std::nullopt : index_named(config_.groups, target);
  return group ? config_.groups[*group].members : Words{target};
}

void Plant::submit(const std::string& target, const device::Request& request, TimePoint now) {
  if (stopping_) return reject(target, request, {ErrorCode::stopped, "the gateway is stopping"});
  for (const std::string& name : recipients(target)) {
    device::Device* device = find(name);
    if (device == nullptr)
      return reject(
          name, request,
          {ErrorCode::bad_topic, fmt::format("no device or group is named {}", quote(name))});
    device::Request copy = request;
    if (name != target) copy.group = target;
    device->submit(std::move(copy), now);
  }
}

void Plant::reject(const std::string& target, const device::Request& request, const Error& error) {
  device::Request copy = request;
  for (const std::string& name : recipients(target)) {
    if (name != target) copy.group = target;
    for (Listener* listener : listeners_)
      listener->result(name, copy, device::Verdict::rejected(error));
  }
}

void Plant::set_broker_connected(bool connected, TimePoint now) {
  if (std::exchange(broker_connected_, connected) == connected) return;
  broker_lost_at_ = connected ? never : now + config_.mqtt.lost_after;
  if (!connected || !std::exchange(broker_lost_, false)) return;
  for (device::Device* device : devices_) device->set_broker_lost(false);
}

void Plant::advance(TimePoint now) {
  if (now >= broker_lost_at_) {
    broker_lost_at_ = never;
    broker_lost_ = true;
    for (device::Device* device : devices_) device->set_broker_lost(true);
  }
  pass_on_points(now);
  for (const auto& line : lines_) {
    if (now >= line->due() && !stopping_) line->advance(now);
  }
  if (keeper_.advance(now)) {
    for (const auto& line : lines_) line->poke();
  }
  release_results(now);
  for (Listener* listener : listeners_) listener->advance(now);
}

TimePoint Plant::due() const {
  if (!changed_points_.empty()) return long_ago;
  TimePoint due =
      std::min({broker_lost_at_, keeper_.due(), held_.empty() ? never : held_.front().until});
  for (const auto& line : lines_) due = std::min(due, stopping_ ? never : line->due());
  for (const Listener* listener : listeners_) due = std::min(due, listener->due());
  return due;
}

void Plant::stop(TimePoint now) {
  stopping_ = true;
  for (device::Device* device : devices_) device->stop("the gateway is stopping", now);
  keeper_.hurry();
}

void Plant::pass_on_points(TimePoint now) {
  for (const auto& [device, index] : std::exchange(changed_points_, {})) {
    const std::string name = device->name() + "." + device->config().points[index].name;
    const std::optional<std::string>& value = device->points()[index];
    for (auto [at, end] = fed_by_point_.equal_range(name); at != end; ++at) {
      feed(at->second, value ? device::Reading{*value} : device::Reading::bad(), name, now);
    }
  }
}

void Plant::release_results(TimePoint now) {
  for (Held& held : held_) held.until = std::min(held.until, now + longest_hold);
  for (; !held_.empty(); held_.pop_front()) {
    Held& held = held_.front();
    const bool done = keeper_.is_done(held.ticket);
    if (!done && now < held.until && held_.size() < most_held) return;
    if (held.ticket != 0 && (!done || !keeper_.is_healthy())) held.verdict.data["stored"] = false;
    for (Listener* listener : listeners_) listener->result(held.device, held.request, held.verdict);
  }
}

void Plant::changed(device::Device& device) {
  line_of_.at(&device)->poke();
  for (Listener* listener : listeners_) listener->device_changed(device);
}

void Plant::point_changed(device::Device& device, std::size_t point) {
  changed_points_.emplace_back(&device, point);
  for (Listener* listener : listeners_) listener->point_changed(device, point);
}

void Plant::finished(device::Device& device, const device::Request& request,
                     const device::Verdict& verdict) {
  if (verdict.status == device::Status::rejected) {
    for (Listener* listener : listeners_) listener->result(device.name(), request, verdict);
    return;
  }
  const device::Commands& commands = device.family().commands;
  const bool lasting = commands[index_named(commands, request.command).value()].kind ==
                       device::Command::Kind::lasting;
  held_.push_back(
      {device.name(), request, verdict, lasting ? keeper_.ticket_of(device) : 0, never});
}

void Plant::save(device::Device& device, Haste haste) { keeper_.save(device, haste); }

bool Plant::saved(const device::Device& device) const {
  return keeper_.is_done(keeper_.ticket_of(device));
}

}  // namespace signgate::gateway
