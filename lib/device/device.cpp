#include "device/device.hpp"

#include "base/scalar.hpp"

namespace signgate::device {
namespace {

constexpr Duration probe_interval = 1s;
constexpr Duration rest_after_failure = 1s;
constexpr Duration longest_wait_for_disk = 1s;

std::size_t slot_of(Urgency urgency) { return static_cast<std::size_t>(urgency); }

Result<const Command*> find_command(const Family& family, const config::Device& config,
                                    const std::string& name) {
  const auto index = index_named(family.commands, name);
  if (!index) {
    return fail(ErrorCode::unknown_command, "{} has no command {}; {}", config.model, quote(name),
                suggest(name, names_in(family.commands)));
  }
  const Command& command = family.commands[*index];
  if (command.kind == Command::Kind::dangerous && !contains(config.allow, name)) {
    return fail(ErrorCode::not_allowed,
                "{0} is refused unless the plant file gives this device 'allow: [{0}]'", name);
  }
  return &command;
}

}  // namespace

std::string_view name_of(Availability availability) {
  constexpr std::array names{"unknown", "online", "offline"};
  return names.at(static_cast<std::size_t>(availability));
}

Device::Device(config::Device config, config::Bus bus, const Family& family,
               const Surroundings& surroundings)
    : config_(std::move(config)),
      bus_(std::move(bus)),
      family_(family),
      surroundings_(surroundings),
      wanted_(config_),
      driver_(family.make_driver(make_context(surroundings))),
      alarm_lane_(*driver_, lane_hooks()),
      lane_(*driver_, lane_hooks()),
      points_(config_.points.size()) {
  surroundings_.drivers_on_bus.push_back(driver_.get());
  seen_revision_ = wanted_.revision();
  seen_value_revision_ = wanted_.value_revision();
}

Device::~Device() { std::erase(surroundings_.drivers_on_bus, driver_.get()); }

Context Device::make_context(const Surroundings& surroundings) {
  return {.config = config_,
          .bus = bus_,
          .wanted = wanted_,
          .neighbours = surroundings.drivers_on_bus,
          .wall_clock = surroundings.wall_clock,
          .report = [this](const Error& error) { report(error); },
          .memory_changed = [this] { surroundings_.host.save(*this, Host::Haste::soon); },
          .point_read = [this](std::size_t index, const Reading& raw) { point_read(index, raw); }};
}

CommandLane::Hooks Device::lane_hooks() {
  return {.applied =
              [this] {
                alarms_done_revision_ = settled_revision_ = 0;
                driver_->renew_evidence();
                rests_ = {};
                surroundings_.host.save(*this, Host::Haste::now);
                surroundings_.host.changed(*this);
              },
          .finished =
              [this](const Request& request, const Verdict& verdict) {
                if (verdict.status == Status::failed)
                  report({verdict.error->code, request.command + ": " + verdict.error->message});
                surroundings_.host.finished(*this, request, verdict);
              }};
}

Result<> Device::set_variable(std::size_t index, const Reading& reading, TimePoint now) {
  const TimePoint due_before = wanted_.due();
  if (auto set = wanted_.set_variable(index, reading, now); !set) return set;
  ++counters_.values;
  surroundings_.host.save(*this, Host::Haste::batch);
  if (wanted_.due() != due_before) surroundings_.host.changed(*this);
  wanted_touched();
  return {};
}

Result<> Device::set_condition(std::size_t message, const Reading& reading) {
  auto set = wanted_.set_condition(message, reading);
  wanted_touched();
  return set;
}

void Device::set_broker_lost(bool lost) {
  wanted_.set_broker_lost(lost);
  wanted_touched();
}

void Device::wanted_touched() {
  const bool messages = std::exchange(seen_revision_, wanted_.revision()) != wanted_.revision();
  const bool values =
      std::exchange(seen_value_revision_, wanted_.value_revision()) != wanted_.value_revision();
  if (messages) surroundings_.host.save(*this, Host::Haste::soon);
  if (messages || values) surroundings_.host.changed(*this);
}

void Device::submit(Request request, TimePoint now) {
  ++counters_.commands;
  const auto command = find_command(family_, config_, request.command);
  auto arguments = command.and_then(
      [&](const Command* found) { return read_arguments(found->params, request.arguments); });
  if (!arguments)
    return surroundings_.host.finished(*this, request, Verdict::rejected(arguments.error()));
  request.arguments = std::move(*arguments);
  CommandLane& lane =
      request.command == "raise" || request.command == "lower" ? alarm_lane_ : lane_;
  lane.submit(**command, std::move(request), now);
  if (availability_ == Availability::offline)
    flush_commands({ErrorCode::offline, "the device is offline"}, now);
  surroundings_.host.changed(*this);
}

void Device::report(const Error& error) {
  ++counters_.errors;
  last_fault_ = {error, surroundings_.wall_clock()};
  surroundings_.log.warn(name(), error.message);
  surroundings_.host.changed(*this);
}

void Device::advance(TimePoint now) {
  wanted_.advance(now);
  alarm_lane_.advance(now);
  lane_.advance(now);
  wanted_touched();
}

TimePoint Device::timers_due() const {
  return std::min({wanted_.due(), alarm_lane_.due(), lane_.due()});
}

void Device::stop(const std::string& why, TimePoint now) {
  flush_commands({ErrorCode::stopped, why}, now);
}

void Device::flush_commands(const Error& why, TimePoint now) {
  alarm_lane_.flush(why, now);
  lane_.flush(why, now);
}

std::optional<bus::Transaction> Device::next(Urgency urgency, TimePoint now) {
  Turn turn(urgency, now, alarm_lane_.awaits_sign() || lane_.awaits_sign());
  if (!underway_) {
    underway_ = choose(turn);
    if (underway_ && underway_->step.remember_first) {
      surroundings_.host.save(*this, Host::Haste::now);
      underway_->parked_until = now + longest_wait_for_disk;
    }
  }
  const bool ready = underway_ && (!underway_->parked_until || surroundings_.host.saved(*this) ||
                                   turn.reached(*underway_->parked_until));
  wakes_.at(slot_of(urgency)) = turn.wake();
  if (!ready) return std::nullopt;
  ++counters_.frames;
  return underway_->step.transaction;
}

std::optional<Device::Underway> Device::choose(Turn& turn) {
  if (driver_->can_answer() && !in_step_) {
    Step probe = driver_->probe();
    probe.transaction.repeatable = !missed_;
    return Underway{std::move(probe), Origin::probe, turn.urgency};
  }
  if (turn.urgency == Urgency::command) return choose_command(turn);
  auto step = ask_driver(turn);
  if (step) return Underway{std::move(*step), Origin::driver, turn.urgency};
  if (turn.urgency == Urgency::alarm && !resting(turn)) alarms_done_revision_ = wanted_.revision();
  return std::nullopt;
}

std::optional<Device::Underway> Device::choose_command(Turn& turn) {
  if (alarms_done_revision_ == wanted_.revision() && !resting(turn)) {
    if (auto step = ask_driver(turn))
      return Underway{std::move(*step), Origin::driver, turn.urgency};
    if (std::exchange(settled_revision_, wanted_.revision()) != wanted_.revision())
      surroundings_.host.changed(*this);
    alarm_lane_.settled(turn.now);
    lane_.settled(turn.now);
  }
  auto step = lane_.next_step(turn.now);
  if (step) return Underway{std::move(*step), Origin::command, turn.urgency};
  // The next command may have been applied just now, and its frames are more urgent than this turn.
  if (alarms_done_revision_ == 0 && !resting(turn) &&
      turn.now >= rests_[slot_of(Urgency::alarm)].until) {
    Turn alarm(Urgency::alarm, turn.now, alarm_lane_.awaits_sign() || lane_.awaits_sign());
    auto urgent = choose(alarm);
    wakes_[slot_of(Urgency::alarm)] = alarm.wake();
    return urgent ? urgent : choose_command(turn);
  }
  return std::nullopt;
}

bool Device::resting(Turn& turn) const {
  const Rest& rest = rests_.at(slot_of(turn.urgency));
  return rest.revision == wanted_.revision() && !turn.reached(rest.until);
}

std::optional<Step> Device::ask_driver(Turn& turn) {
  return resting(turn) ? std::nullopt : driver_->next(turn);
}

void Device::finished(const bus::Outcome& outcome, TimePoint now) {
  const Underway done = std::move(*underway_);
  underway_.reset();
  alarms_done_revision_ = 0;
  if (outcome.kind == bus::Outcome::Kind::link_lost) return;
  if (outcome.kind == bus::Outcome::Kind::no_reply) {
    unanswered(done, now);
  } else {
    succeeded(done, outcome, now);
  }
  if (done.urgency < Urgency::poll || done.step.is_evidence ||
      (bus_.all_listed && done.urgency == Urgency::check))
    surroundings_.host.changed(*this);
}

void Device::succeeded(const Underway& done, const bus::Outcome& outcome, TimePoint now) {
  const bool answered = outcome.kind == bus::Outcome::Kind::answered;
  // A probe that was answered late leaves only a probe's reply behind, which fools nobody.
  in_step_ = done.origin == Origin::probe || !outcome.reply_outstanding;
  missed_ = false;
  if (answered) set_availability(Availability::online, "", now);
  const Result<Json> result = done.step.then ? done.step.then(outcome.reply, now) : Json();
  if (outcome.reply_outstanding && done.step.missed_once) done.step.missed_once();
  if (done.origin == Origin::command)
    return lane_.step_done(answered || done.step.checked_later, result, now);
  if (result) return;
  report(result.error());
  if (done.origin == Origin::probe) return;
  rests_.at(slot_of(done.urgency)) = {now + rest_after_failure, wanted_.revision()};
  if (done.urgency <= Urgency::command) {
    alarm_lane_.refused(result.error(), now);
    lane_.refused(result.error(), now);
  }
}

void Device::unanswered(const Underway& done, TimePoint now) {
  ++counters_.timeouts;
  in_step_ = false;
  missed_ = true;
  settled_revision_ = 0;
  driver_->doubt();
  const Error timeout{ErrorCode::timeout, "no reply to: " + done.step.transaction.meaning};
  if (done.origin == Origin::command) {
    lane_.step_done(false, fail(timeout), now);
  } else if (done.origin == Origin::driver) {
    report(timeout);
    rests_.at(slot_of(done.urgency)) = {now + rest_after_failure, wanted_.revision()};
  } else {
    next_probe_ = now + probe_interval;
    set_availability(Availability::offline,
                     "no reply; check the power, the wiring, the address and the line settings",
                     now);
  }
}

void Device::set_availability(Availability availability, std::string_view why, TimePoint now) {
  const Availability before = std::exchange(availability_, availability);
  if (before == availability) return;
  rests_ = {};
  surroundings_.host.changed(*this);
  if (availability == Availability::online) surroundings_.log.info(name(), "online");
  if (availability != Availability::offline) return;
  const Error offline{ErrorCode::offline, fmt::format("offline: {}", why)};
  report(offline);
  flush_commands(offline, now);
  for (std::size_t index = 0; index < points_.size(); ++index) {
    points_[index].reset();
    surroundings_.host.point_changed(*this, index);
  }
}

TimePoint Device::due() const {
  return health() == Health::dead ? next_probe_ : *std::min_element(wakes_.begin(), wakes_.end());
}

Device::Health Device::health() const {
  if (availability_ == Availability::online) return Health::answering;
  return availability_ == Availability::offline && missed_ ? Health::dead : Health::unknown;
}

void Device::link_changed(bool up, TimePoint now) {
  underway_.reset();
  in_step_ = false;
  settled_revision_ = 0;
  driver_->doubt();
  if (!up) {
    set_availability(Availability::offline, "its bus is down", now);
  } else if (!driver_->can_answer()) {
    set_availability(Availability::unknown, "", now);
  }
}

void Device::overhear(ByteView broadcast, TimePoint /*now*/) {
  driver_->overhear(broadcast);
  surroundings_.host.changed(*this);
}

void Device::point_read(std::size_t index, const Reading& raw) {
  const config::Scaling& scaling = config_.points.at(index).scaling;
  std::optional<std::string> value;
  if (raw.good) {
    const auto number = read_number(raw.text);
    value = number ? format_number(*number * scaling.scale + scaling.offset, scaling.decimals)
                   : raw.text;
  }
  // Unchanged values are passed on too: they keep `stale_after` at bay.
  points_[index] = std::move(value);
  surroundings_.host.point_changed(*this, index);
}

}  // namespace signgate::device
