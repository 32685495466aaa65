#include "device/device.hpp"

#include "base/scalar.hpp"
#include "device/state_report.hpp"

namespace signgate::device {
namespace {

constexpr Duration rest_after_failure = 1s;
constexpr Duration longest_wait_for_disk = 1s;
constexpr Duration longest_keeping_of_words = 2s;

}  // namespace

Device::Device(config::Device config, config::Bus bus, const Family& family,
               const Environment& environment)
    : config_(std::move(config)),
      bus_(std::move(bus)),
      family_(family),
      environment_(environment),
      idle_cache_(environment.bus_revision),
      playlist_(config_, *this),
      driver_(family.make_driver(make_context())),
      commands_(family.commands, *driver_, playlist_, command_hooks()),
      face_tracker_(
          config_, playlist_,
          [this](const FaceChange& change) { environment_.host.page_changed(*this, change); }),
      contact_(driver_->can_answer()),
      points_(config_.points.size()) {
  playlist_.set_sign(*driver_);
  environment_.drivers_on_bus.push_back(driver_.get());
}

Device::~Device() { std::erase(environment_.drivers_on_bus, driver_.get()); }

Context Device::make_context() {
  return {
      .config = config_,
      .bus = bus_,
      .lineup = playlist_.lineup(),
      .neighbours = environment_.drivers_on_bus,
      .wall_clock = environment_.wall_clock,
      .report = [this](const Error& error) { report(error); },
      .memory_changed = [this] { environment_.host.save(*this, Host::SaveWhen::soon); },
      .point_read = [this](std::size_t index, const auto& raw) { point_read(index, raw); },
      .face_changed = [this] { face_changed(); },
      .memory_changed_slightly = [this] { environment_.host.save(*this, Host::SaveWhen::later); }};
}

CommandDispatcher::Hooks Device::command_hooks() {
  return {.update_lineup = [this](TimePoint now) { update_lineup(now); },
          .applied =
              [this](CommandDispatcher::Applied applied) {
                if (applied.changed) environment_.host.save(*this, Host::SaveWhen::now);
                if (!applied.needs_evidence) return;
                driver_->renew_evidence();
                fall_behind();
              },
          .finished =
              [this](const Request& request, const Verdict& verdict) {
                if (verdict.status == Status::failed)
                  report({verdict.error->code, request.command + ": " + verdict.error->message});
                idle_cache_.clear();
                environment_.host.finished(*this, request, verdict);
              }};
}

std::string Device::place() const {
  return fmt::format("{} {}", bus_.port, config_.address.value_or(0));
}

bool Device::is_behind() const {
  return progress_ != Progress::settled || playlist_.is_held_back() || driver_->is_repairing();
}

void Device::bind(const logic::Logic& logic, const logic::Scope& scope) {
  for (const Error& error : playlist_.bind(logic, scope)) {
    report({error.code, "a posted text is dropped: " + error.message});
    environment_.host.save(*this, Host::SaveWhen::soon);
  }
  changed();
}

void Device::changed() {
  idle_cache_.clear();
  environment_.host.changed(*this);
}

void Device::value_changed() {
  playlist_.note_value_change();
  changed();
}

void Device::condition_changed() {
  playlist_.note_condition_change();
  changed();
}

void Device::clock_was_set(const ClockSetting& setting) {
  playlist_.clock_was_set(setting);
  environment_.host.save(*this, Host::SaveWhen::soon);
  changed();
}

void Device::set_broker_lost(bool lost) {
  playlist_.set_broker_lost(lost);
  changed();
}

void Device::submit(Request request, TimePoint now) {
  ++counters_.commands;
  idle_cache_.clear_whole_bus();
  commands_.submit(std::move(request), now);
  if (availability() == Availability::offline)
    commands_.flush({ErrorCode::offline, "the device is offline"}, now);
  changed();
}

void Device::report(const Error& error) {
  ++counters_.errors;
  last_fault_ = {error, environment_.wall_clock()};
  environment_.log.warn(name(), error.message);
  changed();
}

void Device::advance(TimePoint now) {
  commands_.advance(now);
  look_at_face(now);
  update_lineup(now);
}

void Device::look_at_face(TimePoint now) {
  if (!has_new_face_) return;
  has_new_face_ = false;
  if (!face_tracker_.is_watching() && !playlist_.rotation().watches_face()) return;
  std::vector<HeldPage> face = visible_pages(*this);
  for (HeldPage& page : face) page.confirmed = page.confirmed && driver_->can_confirm();
  face_tracker_.see(face, evidence_of(*this, face));
  const bool is_offline = availability() == Availability::offline;
  playlist_.see(is_offline ? std::nullopt : std::optional(names_in(face)), now);
}

void Device::face_changed() {
  has_new_face_ = true;
  changed();
}

void Device::update_lineup(TimePoint now) {
  if (words_kept_until_ && now >= *words_kept_until_) words_kept_until_.reset();
  const bool was_held_back = playlist_.is_held_back();
  const Rotation::Change change = playlist_.update(now, words_kept_until_.has_value());
  // That is routine, and goes among the values.
  if (change == Rotation::Change::next_turn) face_changed();
  if (change != Rotation::Change::pages) return;
  if (was_held_back && !playlist_.is_held_back()) driver_->renew_evidence();
  is_alarmed_ = is_alarmed_ || lineup().has_alarm();
  fall_behind();
}

TimePoint Device::timers_due() const {
  const TimePoint words = playlist_.has_kept_words() ? words_kept_until_.value_or(long_ago) : never;
  return std::min({playlist_.due(), commands_.due(), words});
}

void Device::fall_behind() {
  progress_ = Progress::behind;
  hold_off_until_ = {};
  idle_cache_.clear_whole_bus();
  face_changed();
}

void Device::invalidate() {
  progress_ = Progress::behind;
  words_kept_until_.reset();
  idle_cache_.clear_whole_bus();
  driver_->invalidate();
}

void Device::stop(const std::string& why, TimePoint now) {
  commands_.flush({ErrorCode::stopped, why}, now);
}

std::optional<bus::Transaction> Device::next(Urgency urgency, TimePoint now) {
  if (!in_flight_ && idle_cache_.is_idle(urgency, now)) return std::nullopt;
  Turn turn(urgency, now, commands_.awaits_evidence());
  if (!in_flight_) {
    in_flight_ = choose(turn);
    // What a driver does when its time has come may leave work at another urgency.
    if (in_flight_ || now >= wake_times_[urgency]) idle_cache_.clear();
    if (!in_flight_ && progress_ == Progress::settled)
      idle_cache_.note_idle(urgency, now, turn.wake());
    if (in_flight_ && in_flight_->step.persist_first) {
      environment_.host.save(*this, Host::SaveWhen::now);
      in_flight_->parked_until = now + longest_wait_for_disk;
      in_flight_->step.transaction.made_for = urgency;
    }
  }
  const bool ready = in_flight_ && is_ready_to_leave(turn);
  wake_times_[urgency] = turn.wake();
  if (!ready) return std::nullopt;
  ++counters_.frames;
  return in_flight_->step.transaction;
}

bool Device::is_ready_to_leave(Turn& turn) {
  if (!in_flight_->parked_until) return true;
  const Host::Saved saved = environment_.host.saved(*this);
  if (saved == Host::Saved::not_yet && !turn.reached(*in_flight_->parked_until)) return false;
  in_flight_->parked_until.reset();
  auto step = saved == Host::Saved::yes ? std::nullopt : driver_->disown_stored_memory();
  if (!step) return true;
  step->transaction.made_for = in_flight_->urgency;
  postponed_ = std::move(in_flight_);
  in_flight_ = {std::move(*step), Origin::driver, postponed_->urgency};
  return true;
}

std::optional<Device::InFlight> Device::choose(Turn& turn) {
  if (contact_.needs_probe()) {
    Step probe = driver_->probe();
    probe.transaction.repeatable = contact_.probe_may_be_retried();
    return InFlight{std::move(probe), Origin::probe, turn.urgency};
  }
  // Evidence is worth nothing while pages are still to change.
  const bool too_early = turn.urgency == Urgency::command && progress_ == Progress::behind;
  if (!too_early && turn.reached(hold_off_until_[turn.urgency])) {
    if (auto step = driver_->next(turn)) {
      // A sign that has spent its share of the wire changes its pages among the values.
      if (turn.urgency == Urgency::alarm ||
          (turn.urgency == Urgency::value && progress_ == Progress::behind))
        begin_change(turn.now);
      return InFlight{std::move(*step), Origin::driver, turn.urgency};
    }
    driver_is_done(turn.urgency, turn.now);
  }
  auto step = turn.urgency == Urgency::command && driver_->knows_device()
                  ? commands_.next_step(turn.now)
                  : std::nullopt;
  if (!step) return std::nullopt;
  return InFlight{std::move(*step), Origin::command, turn.urgency};
}

void Device::begin_change(TimePoint now) {
  progress_ = Progress::behind;
  words_kept_until_ = words_kept_until_.value_or(now + longest_keeping_of_words);
}

void Device::driver_is_done(Urgency urgency, TimePoint now) {
  if (urgency == Urgency::alarm && progress_ == Progress::behind) progress_ = Progress::proving;
  if (urgency != Urgency::command) return;
  words_kept_until_.reset();
  is_alarmed_ = lineup().has_alarm();
  if (progress_ != Progress::settled) face_changed();
  progress_ = Progress::settled;
  look_at_face(now);  // before a command that has waited takes a page down
  commands_.settled();
}

void Device::finished(const bus::Outcome& outcome, TimePoint now) {
  const InFlight done = std::move(*in_flight_);
  in_flight_.reset();
  std::optional<InFlight> postponed = std::exchange(postponed_, std::nullopt);
  const bool is_routine = done.urgency == Urgency::value || done.urgency == Urgency::check;
  if (!is_routine || bus_.all_listed) idle_cache_.clear_whole_bus();
  // What the frame has found out may call for more.
  if (progress_ == Progress::proving) progress_ = Progress::behind;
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
      (bus_.all_listed && done.urgency == Urgency::check))
    face_changed();
}

void Device::succeeded(const InFlight& done, const bus::Outcome& outcome, TimePoint now) {
  const Availability before = availability();
  contact_.succeeded(done.origin == Origin::probe, outcome.reply_outstanding);
  note_availability(before, "", now);
  const Result<> result = done.step.take_reply(outcome.reply, now);
  if (outcome.reply_outstanding && done.step.missed_once) done.step.missed_once();
  const bool answered = outcome.kind == bus::Outcome::Kind::answered;
  if (done.origin == Origin::command)
    return commands_.step_done(answered || done.step.checked_later, result, now);
  if (result) return;
  report(result.error());
  if (done.origin == Origin::probe) return;
  hold_off_until_[done.urgency] = now + rest_after_failure;
  if (done.urgency <= Urgency::command || done.step.is_evidence) commands_.refused(result.error());
}

void Device::unanswered(const InFlight& done, TimePoint now) {
  ++counters_.timeouts;
  const Availability before = availability();
  contact_.unanswered(done.origin == Origin::probe, now);
  invalidate();
  const Error timeout{ErrorCode::timeout, "no reply to: " + done.step.transaction.meaning};
  if (done.origin == Origin::command) commands_.step_done(false, fail(timeout), now);
  if (done.origin == Origin::driver) {
    report(timeout);
    hold_off_until_[done.urgency] = now + rest_after_failure;
  }
  std::string advice = "no reply; check the power, the wiring, the address and the line settings";
  if (!family_.one_way_key.empty())
    advice += fmt::format(". If it is wired one way, give it '{}'", family_.one_way_key);
  note_availability(before, advice, now);
}

void Device::note_availability(Availability before, std::string_view why_offline, TimePoint now) {
  if (availability() == before) return;
  fall_behind();
  if (availability() == Availability::online) environment_.log.info(name(), "online");
  if (availability() != Availability::offline) return;
  driver_->note_absence();
  const Error offline{ErrorCode::offline, fmt::format("offline: {}", why_offline)};
  report(offline);
  commands_.flush(offline, now);
  for (std::size_t index = 0; index < points_.size(); ++index) {
    points_[index].reset();
    environment_.host.point_changed(*this, index);
  }
}

TimePoint Device::due() const {
  return health() == Health::dead ? contact_.next_probe()
                                  : *std::min_element(wake_times_.begin(), wake_times_.end());
}

Device::Health Device::health() const {
  if (availability() == Availability::online) return Health::answering;
  return contact_.state() == Contact::State::silent ? Health::dead : Health::unknown;
}

void Device::link_changed(bool up, TimePoint now) {
  in_flight_.reset();
  postponed_.reset();
  const Availability before = availability();
  contact_.link_changed(up);
  driver_->note_absence();
  invalidate();
  note_availability(before, "its bus is down", now);
}

void Device::overhear(ByteView broadcast) {
  driver_->overhear(broadcast);
  face_changed();
}

void Device::point_read(std::size_t index, const logic::Reading& raw) {
  const config::Scaling& scaling = config_.points.at(index).scaling;
  std::optional<std::string> value;
  if (raw.good) {
    const auto number = read_number(raw.text);
    value = number ? format_number(scaling.applied_to(*number), scaling.decimals) : raw.text;
  }
  // Unchanged values are passed on too: they keep `stale_after` at bay.
  points_[index] = std::move(value);
  environment_.host.point_changed(*this, index);
}

}  // namespace signgate::device
