#include "device/wire_delivery.hpp"

#include <cassert>

namespace signgate::device {
namespace {

using Progress = Device::Progress;

constexpr Duration rest_after_failure = 1s;
constexpr Duration longest_wait_for_disk = 1s;
/// Longer than the default retries take on a wire that has nothing else to do.
constexpr Duration longest_retry_of_old_pages = 2s;

}  // namespace

WireDelivery::WireDelivery(config::Device config, Wire& wire, EmergencyBroadcast& emergencies,
                           const Device::Environment& environment)
    : wire_(wire),
      emergencies_(emergencies),
      host_(environment.host),
      idle_cache_(wire.revision),
      device_(std::move(config), *this, environment),
      driver_(dynamic_cast<WireDriver&>(device_.driver())),
      contact_(driver_.can_answer()) {
  wire_.drivers.push_back(&driver_);
}

WireDelivery::~WireDelivery() { std::erase(wire_.drivers, &driver_); }

std::string WireDelivery::place() const {
  const std::string place =
      fmt::format("{} {}", wire_.bus.port, device_.config().address.value_or(0));
  // Different protocols on one wire may use the same address.
  return device_.family().definition ? place + " " + device_.config().model : place;
}

void WireDelivery::wake(Cause cause) {
  if (cause == Cause::value) return idle_cache_.clear();
  if (cause == Cause::pages) hold_off_until_ = {};
  idle_cache_.clear_whole_bus();
}

std::optional<bus::Transaction> WireDelivery::next(Urgency urgency, TimePoint now) {
  if (!in_flight_ && idle_cache_.is_idle(urgency, now)) return std::nullopt;
  Turn turn(urgency, now, device_.commands().awaits_evidence());
  if (!in_flight_) {
    in_flight_ = choose(turn);
    made_ = {now, device_.lineup().revision()};
    // What a driver does when its time has come may leave work at another urgency.
    if (in_flight_ || now >= wake_times_[urgency]) idle_cache_.clear();
    if (!in_flight_ && device_.progress() == Progress::settled)
      idle_cache_.note_idle(urgency, now, turn.wake());
    if (in_flight_ && in_flight_->step.persist_first) {
      host_.save(device_, Host::SaveWhen::now);
      in_flight_->parked_until = now + longest_wait_for_disk;
      in_flight_->step.transaction.made_for = urgency;
    }
  }
  const bool ready = in_flight_ && is_ready_to_leave(turn);
  wake_times_[urgency] = turn.wake();
  if (!ready) return std::nullopt;
  ++device_.counters().frames;

  return in_flight_->step.transaction;
}

bool WireDelivery::is_frame_outdated(TimePoint now) const {
  return in_flight_ && in_flight_->origin == Origin::driver &&
         (in_flight_->urgency == Urgency::alarm || in_flight_->urgency == Urgency::value) &&
         made_.lineup_revision != device_.lineup().revision() &&
         now - made_.at >= longest_retry_of_old_pages;
}

bool WireDelivery::is_ready_to_leave(Turn& turn) {
  if (!in_flight_->parked_until) return true;
  const Host::Saved saved = host_.saved(device_);
  if (saved == Host::Saved::not_yet && !turn.reached(*in_flight_->parked_until)) return false;
  in_flight_->parked_until.reset();
  auto step = saved == Host::Saved::yes ? std::nullopt : driver_.disown_stored_memory();
  if (!step) return true;
  step->transaction.made_for = in_flight_->urgency;
  postponed_ = std::move(in_flight_);
  in_flight_ = {std::move(*step), Origin::driver, postponed_->urgency};
  return true;
}

std::optional<WireDelivery::InFlight> WireDelivery::choose(Turn& turn) {
  if (auto step = turn.urgency == Urgency::alarm ? emergencies_.next() : std::nullopt)
    return InFlight{std::move(*step), Origin::driver, turn.urgency};
  if (contact_.needs_probe() && (driver_.has_probe() || health() == Health::dead))
    return choose_probe(turn);
  // Evidence is worth nothing while pages are still to change.
  const bool too_early = turn.urgency == Urgency::command && device_.progress() == Progress::behind;
  if (!too_early && turn.reached(hold_off_until_[turn.urgency])) {
    if (auto step = driver_.next(turn)) {
      // A sign that has spent its share of the wire changes its pages among the values.
      if (turn.urgency == Urgency::alarm ||
          (turn.urgency == Urgency::value && device_.progress() == Progress::behind))
        device_.begin_change(turn.now);
      if (contact_.needs_probe()) return as_probe(std::move(*step), turn.urgency);
      return InFlight{std::move(*step), Origin::driver, turn.urgency};
    }
    if (turn.urgency == Urgency::alarm && device_.progress() == Progress::behind)
      device_.set_progress(Progress::proving);
    if (turn.urgency == Urgency::command) device_.settle(turn.now);
  }
  auto step = turn.urgency == Urgency::command && driver_.knows_device()
                  ? device_.commands().next_step(turn.now)
                  : std::nullopt;
  if (!step) return std::nullopt;
  return InFlight{std::move(*step), Origin::command, turn.urgency};
}

std::optional<WireDelivery::InFlight> WireDelivery::choose_probe(const Turn& turn) {
  Turn urgent(Urgency::alarm, turn.now);
  auto step = driver_.has_probe() ? std::optional(driver_.probe()) : driver_.next(urgent);
  if (step) return as_probe(std::move(*step), turn.urgency);
  contact_.unanswered(true, turn.now);
  return std::nullopt;
}

WireDelivery::InFlight WireDelivery::as_probe(Step step, Urgency urgency) const {
  step.transaction.repeatable = contact_.probe_may_be_retried();
  return {std::move(step), Origin::probe, urgency};
}

void WireDelivery::finished(const bus::Outcome& outcome, TimePoint now) {
  assert(in_flight_);
  const InFlight done = std::move(*in_flight_);
  in_flight_.reset();
  std::optional<InFlight> postponed = std::exchange(postponed_, std::nullopt);
  const bool is_routine = done.urgency == Urgency::value || done.urgency == Urgency::check;
  if (!is_routine || wire_.bus.all_listed) idle_cache_.clear_whole_bus();
  // What the frame has found out may call for more.
  if (device_.progress() == Progress::proving) device_.set_progress(Progress::behind);
  if (outcome.kind == bus::Outcome::Kind::link_lost) return;
  const bool was_silent = outcome.kind != bus::Outcome::Kind::answered && done.step.take_silence;
  if (was_silent) done.step.take_silence(now);
  if (outcome.kind == bus::Outcome::Kind::no_reply) {
    unanswered(done, now);
  } else if (was_silent) {
    // A probe will tell whether it was the device that was silent, or only this request.
    contact_.succeeded(false, true);
  } else {
    succeeded(done, outcome, now);
    // If a probe has to come first, the driver makes the postponed step afresh.
    if (!contact_.needs_probe()) in_flight_ = std::move(postponed);
  }
  if (done.urgency < Urgency::poll || done.step.is_evidence ||
      (wire_.bus.all_listed && done.urgency == Urgency::check))
    device_.face_changed();
}

void WireDelivery::succeeded(const InFlight& done, const bus::Outcome& outcome, TimePoint now) {
  const Availability before = availability();
  const bool answered = outcome.kind == bus::Outcome::Kind::answered;
  // A frame that takes no reply cannot stand in for a probe.
  if (answered || !contact_.needs_probe())
    contact_.succeeded(done.origin == Origin::probe, outcome.reply_outstanding);
  note_availability(before, "", now);
  const Result<> result = done.step.take_reply(outcome.reply, now);
  if (outcome.reply_outstanding && done.step.missed_once) done.step.missed_once();
  if (done.origin == Origin::command)
    return device_.commands().step_done(answered || done.step.checked_later, result, now);
  if (result) return;
  device_.report(result.error());
  if (done.origin == Origin::probe) return;
  hold_off_until_[done.urgency] = now + rest_after_failure;
  if (done.urgency <= Urgency::command || done.step.is_evidence)
    device_.commands().refused(result.error());
}

void WireDelivery::unanswered(const InFlight& done, TimePoint now) {
  ++device_.counters().timeouts;
  const Availability before = availability();
  contact_.unanswered(done.origin == Origin::probe, now);
  idle_cache_.clear_whole_bus();
  device_.invalidate();
  const Error timeout{ErrorCode::timeout, "no reply to: " + done.step.transaction.meaning};
  if (done.origin == Origin::command) device_.commands().step_done(false, fail(timeout), now);
  if (done.origin == Origin::driver) {
    device_.report(timeout);
    hold_off_until_[done.urgency] = now + rest_after_failure;
  }
  std::string advice = "no reply; check the power, the wiring, the address and the line settings";
  if (!device_.family().one_way_key.empty())
    advice += fmt::format(". If it is wired one way, give it '{}'", device_.family().one_way_key);
  note_availability(before, advice, now);
}

void WireDelivery::note_availability(Availability before, std::string_view why_offline,
                                     TimePoint now) {
  if (availability() == before) return;
  if (availability() == Availability::offline) driver_.note_absence();
  device_.availability_changed(why_offline, now);
}

TimePoint WireDelivery::due() const {
  return health() == Health::dead ? contact_.next_probe() : *std::ranges::min_element(wake_times_);
}

WireDelivery::Health WireDelivery::health() const {
  if (availability() == Availability::online) return Health::answering;
  return contact_.state() == Contact::State::silent ? Health::dead : Health::unknown;
}

void WireDelivery::link_changed(bool up, TimePoint now) {
  in_flight_.reset();
  postponed_.reset();
  const Availability before = availability();
  contact_.link_changed(up);
  driver_.note_absence();
  idle_cache_.clear_whole_bus();
  device_.invalidate();
  note_availability(before, "its bus is down", now);
}

void WireDelivery::overhear(ByteView broadcast) {
  driver_.overhear(broadcast);
  device_.face_changed();
}

}  // namespace signgate::device
