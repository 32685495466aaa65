#include "device/device.hpp"

#include "base/scalar.hpp"
#include "device/state_report.hpp"

namespace signgate::device {
namespace {

constexpr Duration longest_keeping_of_words = 2s;

}  // namespace

Device::Device(config::Device config, Delivery& delivery, const Environment& environment)
    : config_(std::move(config)),
      environment_(environment),
      delivery_(delivery),
      playlist_(config_, *this,
                [this](const DueChange& change) { environment_.host.due_changed(*this, change); }),
      driver_(family().make_driver(make_context())),
      commands_(family().commands, *driver_, playlist_, command_hooks()),
      face_tracker_(
          playlist_,
          [this](const FaceChange& change) { environment_.host.page_changed(*this, change); }),
      points_(config_.points.size()) {
  playlist_.set_sign(*driver_);
}

Context Device::make_context() {
  return {
      .config = config_,
      .lineup = playlist_.lineup(),
      .wire = delivery_.wire(),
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
                delivery_.wake(Delivery::Cause::value);
                environment_.host.finished(*this, request, verdict);
              }};
}

bool Device::is_behind() const {
  return progress_ != Progress::settled || playlist_.is_held_back() || driver_->is_repairing();
}

std::vector<RefusedNotice> Device::bind(const logic::Logic& logic, const logic::Scope& scope) {
  std::vector<RefusedNotice> refusals = playlist_.bind(logic, scope);
  for (const auto& [notice, why] : refusals)
    report({why.code, fmt::format("a posted text is dropped: {}: {}", notice.id, why.message)});
  changed();
  return refusals;
}

void Device::changed() {
  delivery_.wake(Delivery::Cause::value);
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
  delivery_.wake(Delivery::Cause::command);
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
  for (const Error& error : width_watch_.look(*driver_)) report(error);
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
  delivery_.wake(Delivery::Cause::pages);
  face_changed();
}

void Device::stop(const std::string& why, TimePoint now) {
  commands_.flush({ErrorCode::stopped, why}, now);
}

void Device::begin_change(TimePoint now) {
  progress_ = Progress::behind;
  words_kept_until_ = words_kept_until_.value_or(now + longest_keeping_of_words);
}

void Device::settle(TimePoint now) {
  words_kept_until_.reset();
  is_alarmed_ = lineup().has_alarm();
  if (progress_ != Progress::settled) face_changed();
  progress_ = Progress::settled;
  look_at_face(now);  // before a command that has waited takes a page down
  commands_.settled();
}

void Device::invalidate() {
  progress_ = Progress::behind;
  words_kept_until_.reset();
  driver_->invalidate();
}

void Device::availability_changed(std::string_view why_offline, TimePoint now) {
  fall_behind();
  if (availability() == Availability::online) environment_.log.info(name(), "online");
  if (availability() != Availability::offline) return;
  const Error offline = error_of(ErrorCode::offline, "offline: {}", why_offline);
  report(offline);
  commands_.flush(offline, now);
  for (std::size_t index = 0; index < points_.size(); ++index) {
    points_[index].reset();
    environment_.host.point_changed(*this, index);
  }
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
