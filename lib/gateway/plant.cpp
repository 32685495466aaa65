#include "gateway/plant.hpp"

#include <cassert>

namespace signgate::gateway {

namespace {

/// From the broker, or from other gateways.
constexpr Duration time_for_answers = 500ms;

}  // namespace

Plant::Plant(store::Storage& storage, Log& log, Clocks clocks)
    : log_(log),
      steady_clock_(std::move(clocks.steady)),
      clock_(steady_clock_, std::move(clocks.wall)),
      memory_(clock_),
      keeper_(storage, clock_, memory_, log),
      wireless_([this](const device::Device& display, const bus::Transaction& message) {
        tell_frame(
            {bus::FrameEvent::Kind::sent, "", display.name(), message.request, message.meaning});
        for (Listener* listener : listeners_) listener->publication(display, message.request);
      }),
      target_(log, wall_clock(),
              [this] {
                for (Listener* listener : listeners_) listener->target_changed();
              }),
      history_(wall_clock(), [this](const store::Event& event) {
        if (!config_.history) return;
        for (Listener* listener : listeners_) listener->history_event(event);
      }) {
  memory_.alarms.add_observer(target_);
  memory_.alarms.on_event = [this](const logic::AlarmEvent& event) {
    history_.note(event, now());
    for (Listener* listener : listeners_) listener->alarm_event(event);
  };
}

Plant::~Plant() {
  for (Listener* listener : listeners_) listener->listed_in_ = nullptr;
}

void Plant::add_listener(Listener& listener) {
  assert(listener.listed_in_ == nullptr);
  listener.listed_in_ = &listeners_;
  listeners_.push_back(&listener);
}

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

Line* Plant::find_line(const std::string& bus) const {
  for (const auto& line : lines_) {
    if (line->config().name == bus) return line.get();
  }
  return nullptr;
}

Line& Plant::line_for(const config::Bus& bus, const device::Family& family) {
  if (Line* line = find_line(bus.name)) return *line;
  return *lines_.emplace_back(std::make_unique<Line>(
      bus, family, log_, [this](const bus::FrameEvent& event) { tell_frame(event); }));
}

void Plant::tell_frame(const bus::FrameEvent& event) {
  if (log_.wants(Level::debug))
    log_.debug(event.bus.empty() ? "mqtt" : event.bus,
               fmt::format("{} {} {}  {}", event.device, name_of(event.kind), event.meaning,
                           escaped(event.bytes)));
  for (Listener* listener : listeners_) listener->frame(event);
}

void Plant::request_turn(const device::Device& device) {
  if (Line* line = value_at(line_of_, &device)) return line->request_turn();
  wireless_.find(device)->request_turn();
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

bool Plant::is_own_name(const std::string& target) const {
  return target == config::plant_target && !by_name_.contains(target) &&
         !index_named(config_.groups, target);
}

Words Plant::recipients(const std::string& target) const {
  const auto group = by_name_.contains(target) ? std::nullopt : index_named(config_.groups, target);
  return group ? config_.groups[*group].members : Words{target};
}

void Plant::submit(const std::string& target, const device::Request& request, TimePoint now) {
  logic_->catch_up(now);  // a command sees the values that came before it
  if (is_own_name(target)) return run_own(request, now);
  for (const std::string& name : recipients(target)) {
    device::Device* device = find(name);
    if (device == nullptr)
      return reject(name, request,
                    error_of(ErrorCode::bad_topic, "no device or group is named {}", quote(name)));
    device::Request copy = request;
    if (name != target) copy.group = target;
    device->submit(std::move(copy), now);
    if (stopping_) device->stop("the gateway is stopping", now);
  }
}

/// Its commands need no wire, so their results wait only for the disk.
void Plant::run_own(const device::Request& request, TimePoint now) {
  const std::string target(config::plant_target);
  const auto index = index_named(commands_, request.command);
  if (!index) {
    return reject(target, request,
                  error_of(ErrorCode::unknown_command,
                           "the plant has no command {}, only info, and with an alarm table "
                           "ack, reset, shelve and unshelve; to reach many signs, use a group",
                           quote(request.command)));
  }
  const PlantCommand& command = commands_[*index];
  const auto arguments = arguments_for(command, request);
  const auto data = arguments ? command.start(*this, request, *arguments, now) : arguments;
  if (!data) return reject(target, request, data.error());
  if (command.kind == PlantCommand::Kind::query)
    return tell_result(target, request, {.data = *data});
  held_.add({target, request, {.data = *data}, keeper_.save_records()});
}

void Plant::reject(const std::string& target, const device::Request& request, const Error& error) {
  device::Request copy = request;
  for (const std::string& name : recipients(target)) {
    if (name != target) copy.group = target;
    tell_result(name, copy, device::Verdict::rejected(error));
  }
}

void Plant::set_broker_connected(bool connected, TimePoint now) {
  if (connected == is_broker_connected()) return;
  if (connected) stop_waiting_for_broker();
  // Another gateway may know of a press or a reset that this one has missed.
  const auto is_shared = [](const config::AlarmTable& table) {
    return !table.sharing_topic().empty();
  };
  if (connected)
    release_outputs(std::ranges::any_of(config_.alarms, is_shared) ? now + time_for_answers : now);
  if (broker_ == Broker::lost) {
    logic_->set_broker_lost(false);
    for (device::Device* device : devices_) device->set_broker_lost(false);
  }
  broker_ = connected ? Broker::connected : Broker::away;
  broker_lost_at_ = connected ? never : now + config_.mqtt.lost_after;
  wireless_.broker_changed(connected, now);
}

void Plant::release_outputs(TimePoint at) {
  if (!stopping_) outputs_wait_until_ = at;
}

WallClock Plant::wall_clock() const {
  return [this] { return wall_time(); };
}

void Plant::follow_clock(TimePoint now) {
  const auto setting = clock_.advance(now);
  if (!setting) return;
  if (std::chrono::abs(setting->step) >= 1s) {
    const std::string words = fmt::format(
        "it was set {} by {}", setting->step > 0s ? "forward" : "back",
        format_duration(std::chrono::round<std::chrono::seconds>(std::chrono::abs(setting->step))));
    log_.info("clock", words);
    history_.note("clock", words);
  }
  logic_->clock_was_set(*setting, now);
  for (device::Device* device : devices_) device->clock_was_set(*setting);
  for (Listener* listener : listeners_) listener->clock_was_set(*setting);
  keeper_.save_all();
}

void Plant::advance() {
  assert(logic_ != nullptr);  // configure() comes first
  Slice input(steady_clock_);
  follow_clock(input.now());
  for (Listener* listener : listeners_) listener->take_input(input);
  if (input.now() >= broker_lost_at_) {
    broker_lost_at_ = never;
    broker_ = Broker::lost;
    release_outputs(input.now());
    logic_->set_broker_lost(true);
    for (device::Device* device : devices_) device->set_broker_lost(true);
    wireless_.broker_changed(false, input.now());
  }
  pass_on_points(input.now());
  logic_->advance(input.now());
  pass_on_alarms();
  if (!stopping_ && input.now() >= lines_wait_until_) {
    advance_lines();
    wireless_.advance(Slice(steady_clock_));
  }
  const bool write_has_ended = keeper_.advance(Slice(steady_clock_));
  if (write_has_ended) {
    for (const auto& line : lines_) line->request_turn();
  }
  release_results();
  const TimePoint at = now();
  for (Listener* listener : listeners_) listener->advance(at);
}

void Plant::pass_on_alarms() {
  if (alarms_revision_ == memory_.alarms.revision()) return;
  alarms_revision_ = memory_.alarms.revision();
  for (const device::Device* device : devices_) {
    if (!device->config().alarm_messages.empty()) request_turn(*device);
  }
  for (Listener* listener : listeners_) listener->alarms_changed();
}

void Plant::advance_lines() {
  Slice slice(steady_clock_);
  for (std::size_t count = 0; count < lines_.size(); ++count) {
    Line& line = *lines_[next_line_ % lines_.size()];
    ++next_line_;
    if (slice.now() < line.due()) continue;
    line.advance(slice.now());
    if (slice.is_over()) return;
  }
}

TimePoint Plant::due() const {
  if (!point_readings_.empty() || alarms_revision_ != memory_.alarms.revision()) return long_ago;
  TimePoint due =
      std::min({broker_lost_at_, clock_.due(), logic_->due(), keeper_.due(), held_.due(keeper_)});
  for (const auto& line : lines_)
    due = std::min(due, stopping_ ? never : std::max(line->due(), lines_wait_until_));
  if (!stopping_) due = std::min(due, std::max(wireless_.due(), lines_wait_until_));
  for (const Listener* listener : listeners_) due = std::min(due, listener->due());
  return due;
}

void Plant::stop() {
  stopping_ = true;
  outputs_wait_until_ = never;
  for (device::Device* device : devices_) device->stop("the gateway is stopping", now());
  logic_->advance(now());
  memory_.tallies.note_known_until(wall_time());
  history_.note("stopped");
  keeper_.hurry();
}

void Plant::pass_on_points(TimePoint now) {
  for (const auto& [name, reading] : std::exchange(point_readings_, {})) {
    if (const logic::Consumers* input = logic_->find({logic::SourceId::Kind::point, name}))
      logic_->take(*input, reading, {.name = name, .origin = name, .at = now}, now);
  }
}

void Plant::release_results() {
  Slice slice(steady_clock_);
  while (const auto held = held_.take(keeper_, slice.now())) {
    tell_result(held->device, held->request, held->verdict);
    if (slice.is_over()) return;
  }
}

void Plant::tell_result(const std::string& target, const device::Request& request,
                        const device::Verdict& verdict) {
  history_.note_result(target, request, verdict, now());
  for (Listener* listener : listeners_) listener->result(target, request, verdict);
}

void Plant::changed(device::Device& device) {
  request_turn(device);
  history_.note_availability(device);
  for (Listener* listener : listeners_) listener->device_changed(device);
}

void Plant::point_changed(device::Device& device, std::size_t point) {
  const std::optional<std::string>& value = device.points()[point];
  point_readings_.emplace_back(device.name() + "." + device.config().points[point].name,
                               logic::Reading::of(value));
  for (Listener* listener : listeners_) listener->point_changed(device, point);
}

void Plant::finished(device::Device& device, const device::Request& request,
                     const device::Verdict& verdict) {
  if (verdict.status == device::Status::rejected)
    return tell_result(device.name(), request, verdict);
  const bool lasting = is_lasting(device.family().commands, request.command);
  held_.add({device.name(), request, verdict, lasting ? keeper_.ticket_of(device) : 0});
}

void Plant::save(device::Device& device, SaveWhen when) { keeper_.save(device, when); }

device::Host::Saved Plant::saved(const device::Device& device) const {
  if (!keeper_.is_done(keeper_.ticket_of(device))) return Saved::not_yet;
  return keeper_.is_healthy() ? Saved::yes : Saved::failed;
}

}  // namespace signgate::gateway
