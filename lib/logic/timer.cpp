#include "logic/timer.hpp"

#include <cmath>

#include "logic/logic_builder.hpp"
#include "logic/tally_fields.hpp"

namespace signgate::logic {
namespace {

bool goes_by_calendar_alone(const config::Variable& timer) {
  bool has_inputs = false;
  for_each_input(timer, [&](std::size_t) { has_inputs = true; });
  for_each_source(
      timer, [&](const config::Source& source) { has_inputs = has_inputs || !source.empty(); });
  return !has_inputs;
}

}  // namespace

void Timer::Stopwatch::fields(TallyFields& fields) {
  fields("started", is_started);
  fields("banked", banked);
  fields("earlier_runs", earlier_runs);
  fields("running_since", running_since);
}

bool Timer::Stopwatch::clock_was_set(const ClockSetting& setting) {
  const bool is_from_future = setting.overlap && running_since > setting.overlap->now;
  if (!goes_by_this_clock && !is_from_future) return false;
  const Duration step = is_from_future ? -setting.overlap->length : setting.step;
  goes_by_this_clock = true;
  if (running_since) *running_since += step;
  if (known_until) *known_until += step;
  return true;
}

std::unique_ptr<ComputedVariable> Timer::make(const config::Variable& config,
                                              const config::Timer& entry, Builder& builder) {
  const auto place_of = [&](const char* key) { return builder.place_of(config, key); };
  Parts parts{.restart = builder.make_trigger(entry.restart, place_of("restart"))};
  if (entry.running) parts.running = builder.add_condition(*entry.running, place_of("since"));
  if (entry.pause) parts.pause = builder.add_condition(*entry.pause, place_of("pause"));
  if (entry.length_variable) parts.length = &builder.variable_at(*entry.length_variable);
  return std::make_unique<Timer>(config, place_of(entry.running ? "since" : "countdown"),
                                 std::move(parts), builder.tallies(), builder.updates());
}

Timer::Timer(const config::Variable& config, std::string name, Parts parts, Tallies& tallies,
             UpdateQueue& updates)
    : ComputedVariable(config, updates),
      name_(std::move(name)),
      parts_(std::move(parts)),
      tallies_(tallies),
      tally_(tallies.claim<Stopwatch>(name_)) {
  ComputedVariable::make_decisive();
  if (parts_.running != nullptr) depend_on(*parts_.running);
  if (parts_.length != nullptr) depend_on(*parts_.length);
  if (parts_.pause != nullptr) depend_on(*parts_.pause);
  if (parts_.restart) parts_.restart->attach(*this, tally_);
  // A timer driven only by schedules can be replayed from the calendar, so catch up as far as
  // allowed.
  if (!tally_.known_until && goes_by_calendar_alone(config)) tally_.known_until = WallTime();
}

WallTime Timer::next_edge(WallTime after) const {
  WallTime edge = parts_.restart ? parts_.restart->next_edge(after) : no_date;
  for (const Condition* condition : {parts_.running, parts_.pause}) {
    if (condition != nullptr) edge = std::min(edge, condition->next_edge(after));
  }
  return edge;
}

/// True if the stopwatch was started, stopped or set back.
bool Timer::step(WallTime time) {
  const auto before = std::tuple(tally_.is_started, tally_.banked, tally_.running_since);
  const bool restarts = parts_.restart && parts_.restart->has_fired(time);
  tally_.is_started = parts_.running != nullptr ? parts_.running->truth_at(time) == true
                                                : tally_.is_started || restarts || !parts_.restart;
  if (restarts || !tally_.is_started) {
    tally_.earlier_runs +=
        tally_.banked + std::max<Duration>(time - tally_.running_since.value_or(time), 0s);
    tally_.banked = 0s;
    tally_.running_since.reset();
  }
  const bool runs =
      tally_.is_started && (parts_.pause == nullptr || parts_.pause->truth_at(time) != true);
  if (runs && !tally_.running_since) tally_.running_since = time;
  if (!runs && tally_.running_since) {
    tally_.banked += std::max<Duration>(time - *tally_.running_since, 0s);
    tally_.running_since.reset();
  }
  return before != std::tuple(tally_.is_started, tally_.banked, tally_.running_since);
}

/// Goes through the shifts and breaks since it was last worked out, which may be before a restart.
void Timer::catch_up(WallTime wall) {
  const auto marked = tally_.mark.value;
  bool has_changed = false;
  for (WallTime edge = next_edge(tally_.catch_up_from(wall)); edge <= wall;
       edge = next_edge(edge)) {
    step(edge);
    has_changed = true;
  }
  const bool has_changed_now = step(wall);
  if (has_changed_now) tally_.goes_by_this_clock = true;
  tally_.known_until = std::max(wall, tally_.running_since.value_or(wall));
  if (has_changed || has_changed_now || marked != tally_.mark.value) tallies_.save_soon(name_);
}

std::optional<double> Timer::total_seconds() const {
  if (parts_.running == nullptr || config().format == config::TimeFormat::days || !has_value())
    return std::nullopt;
  return to_seconds(tally_.earlier_runs) + last_sample()->number.value();
}

Timer::Outcome Timer::evaluate(TimePoint /*now*/, WallTime wall) {
  const Duration earlier_runs = tally_.earlier_runs;
  catch_up(wall);
  // A run of under a second leaves its own value at 0.
  if (tally_.earlier_runs != earlier_runs) mark_dependents_dirty();
  Outcome outcome{.changes_at = next_edge(wall)};
  for (const Condition* condition : {parts_.running, parts_.pause})
    outcome.is_verified = outcome.is_verified && (condition == nullptr || condition->is_verified());
  // `running_since` is in the future while the host's clock is behind.
  if ((parts_.running != nullptr && !parts_.running->truth().has_value()) ||
      tally_.running_since > wall) {
    outcome.quality = Quality::missing;
    if (tally_.running_since > wall)
      outcome.changes_at = std::min(outcome.changes_at, *tally_.running_since);
    return outcome;
  }

  const Duration elapsed = tally_.banked + (wall - tally_.running_since.value_or(wall));
  if (parts_.running == nullptr) {
    outcome = count_down(elapsed, outcome);
    if (outcome.number == 0) return outcome;
  } else {
    outcome.number = elapsed / (config().format == config::TimeFormat::days ? 24h : 1s);
  }
  if (tally_.running_since)
    outcome.changes_at = std::min(outcome.changes_at, wall + 1s - elapsed % 1s);
  return outcome;
}

Timer::Outcome Timer::count_down(Duration elapsed, Outcome outcome) const {
  double length = to_seconds(config().computed_as<config::Timer>()->length);
  if (const Variable* variable = parts_.length) {
    outcome.quality =
        variable->good() && !(variable->number() > 0) ? Quality::bad : variable->quality();
    if (outcome.quality != Quality::good) return outcome;
    length = *variable->number();
  }
  // Without a restart it goes round by itself.
  const double gone = parts_.restart ? to_seconds(elapsed) : std::fmod(to_seconds(elapsed), length);
  outcome.number = std::max(0.0, std::ceil(length - gone));
  return outcome;
}

}  // namespace signgate::logic
