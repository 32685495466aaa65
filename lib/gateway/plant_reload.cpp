// Takes a plant file, at the start or at a reload, and keeps what it does not change.
#include "gateway/plant.hpp"

namespace signgate::gateway {

void Plant::configure(config::Plant config) {
  const TimePoint began = now();
  pass_on_points(began);
  if (logic_) {
    logic_->advance(began);
    memory_.tallies.note_known_until(clock_.wall_time(began));
  } else {
    broker_lost_at_ = began + config.mqtt.lost_after;
    if (keeper_.last_written() != long_ago) lines_wait_until_ = began + 1s;
    if (clock_.source() == Timekeeper::Source::host_behind)
      log_.warn("clock",
                "it is behind the last run's, so stored values are of unknown age until it is set");
  }
  remove_outdated(config, began);
  const std::vector<device::Device*> added = add_devices(config);
  config_ = std::move(config);
  commands_ = commands_of(config_);
  if (!logic_) history_.note("started");
  history_.keep_only([&](const std::string& name) { return by_name_.contains(name); });
  keeper_.offer_unclaimed();
  make_logic(began);
  // The broker replays a new source's topics one by one.
  const auto is_new = [](const auto& input) {
    return input.first.kind == logic::SourceId::Kind::topic && input.second.source->is_new();
  };
  if (std::ranges::any_of(logic_->inputs(), is_new))
    outputs_wait_until_ = std::max(outputs_wait_until_, began + time_for_answers);
  keeper_.restore(added);
  for (device::Device* device : added) {
    device->set_broker_lost(broker_ == Broker::lost);
    if (Line* line = value_at(line_of_, device)) {
      line->add_to_scheduler(*device, began);
    } else if (broker_ == Broker::lost || is_broker_connected()) {
      wireless_.find(*device)->broker_changed(is_broker_connected(), began);
    }
  }
  for (Listener* listener : listeners_) listener->plant_changed();
}

void Plant::remove_outdated(const config::Plant& next, TimePoint now) {
  std::unordered_map<std::string_view, std::size_t> buses;
  std::unordered_map<std::string_view, std::size_t> devices;
  for (const config::Bus& entry : next.buses) buses[entry.name] = entry.fingerprint;
  for (const config::Device& entry : next.devices) devices[entry.name] = entry.fingerprint;
  const auto has_changed = [](const auto& fingerprints, const auto& entry) {
    const auto found = fingerprints.find(entry.name);
    return found == fingerprints.end() || found->second != entry.fingerprint;
  };
  std::vector<device::Device*> outdated;
  for (device::Device* device : devices_) {
    const Line* line = value_at(line_of_, device);
    if (!has_changed(devices, device->config()) &&
        (line == nullptr || !has_changed(buses, line->config())))
      continue;
    device->stop("the plant file was reloaded", now);
    history_.note_retired(*device);
    keeper_.retire(*device);
    outdated.push_back(device);
  }
  // Only now: the old logic, which a device may need until it has stopped, points into them all.
  for (const device::Device* device : outdated) {
    by_name_.erase(device->name());
    if (const auto line = line_of_.extract(device)) {
      line.mapped()->remove(*device);
    } else {
      wireless_.remove(*device);
    }
  }
  std::erase_if(lines_, [&](const auto& line) { return has_changed(buses, line->config()); });
}

std::vector<device::Device*> Plant::add_devices(config::Plant& next) {
  std::vector<device::Device*> added;
  devices_.clear();
  for (config::Device& entry : std::exchange(next.devices, {})) {
    device::Device*& device = by_name_[entry.name];
    if (device == nullptr && entry.bus.empty()) {
      device = &wireless_.add(std::move(entry), {*this, log_, wall_clock()});
      added.push_back(device);
    } else if (device == nullptr) {
      Line& line = line_for(next.buses[index_named(next.buses, entry.bus).value()], *entry.family);
      device = &line.add(std::move(entry), *this, wall_clock());
      added.push_back(device);
      line_of_[device] = &line;
    }
    devices_.push_back(device);
  }
  return added;
}

Line& Plant::line_for(const config::Bus& bus, const device::Family& family) {
  if (Line* line = find_line(bus.name)) return *line;
  return *lines_.emplace_back(std::make_unique<Line>(
      bus, family, log_, [this](const bus::FrameEvent& event) { tell_frame(event); }));
}

void Plant::make_logic(TimePoint now) {
  std::vector<const config::Device*> entries;
  entries.reserve(devices_.size());
  for (const device::Device* device : devices_) entries.push_back(&device->config());
  logic::Output::Stations stations;
  if (logic_) {
    for (const logic::Output& output : logic_->outputs()) output.add_stations_to(stations);
  }
  logic_.reset();
  logic_ = std::make_unique<logic::Logic>(memory_, config_, entries, now);
  for (logic::Output& output : logic_->outputs()) output.recall_stations(stations);
  if (broker_ == Broker::lost) {
    logic_->set_broker_lost(true);
    logic_->settle(now);
  }
  target_.bind(logic_->plant_scope());
  for (std::size_t index = 0; index < devices_.size(); ++index) {
    device::Device& device = *devices_[index];
    keeper_.rebind(device, device.bind(*logic_, logic_->scope(index)));
  }
}

}  // namespace signgate::gateway
