#include "gateway/plant.hpp"

#include <cassert>

namespace signgate::gateway {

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

Line* Plant::find_line(const std::string& bus) const {
  for (const auto& line : lines_) {
    if (line->config().name == bus) return line.get();
  }
  return nullptr;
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

void Plant::set_broker_connected(bool connected, TimePoint now) {
  if (connected == is_broker_connected()) return;
  if (connected) stop_waiting_for_broker();
  // Another gateway may know of a press or a reset that this one has missed.
  const auto is_shared = [](const config::AlarmTable& table) {
    return !table.sharing_topic().empty();
  };
  if (connected)
    release_outputs(std::ranges::any_of(config_.alarms, is_shared) ? now + time_for_answers : now);
  if (broker_ == Broker::lost) set_broker_lost(false);
  broker_ = connected ? Broker::connected : Broker::away;
  broker_lost_at_ = connected ? never : now + config_.mqtt.lost_after;
  wireless_.broker_changed(connected, now);
}

void Plant::set_broker_lost(bool lost) {
  logic_->set_broker_lost(lost);
  for (device::Device* device : devices_) device->set_broker_lost(lost);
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
    set_broker_lost(true);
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
    line.advance(Slice(steady_clock_));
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

void Plant::save(device::Device& device, SaveWhen when) { keeper_.save(device, when); }

device::Host::Saved Plant::saved(const device::Device& device) const {
  if (!keeper_.is_done(keeper_.ticket_of(device))) return Saved::not_yet;
  return keeper_.is_healthy() ? Saved::yes : Saved::failed;
}

}  // namespace signgate::gateway
