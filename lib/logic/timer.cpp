
#include "config/timer.hpp"
#include "logic/computations.hpp"
#include "logic/tally_fields.hpp"

namespace signgate::logic {
namespace {

bool goes_by_calendar_alone(const config::Variable& timer) {
  bool has_inputs = false;
  for_each_input(timer, [&](std::size_t) { has_inputs = true; });
  for_each_source(
      timer, [&](const config::Source& source) { has_inputs = has_inputs || !source.empty(); });
  for (const config::Condition* when : timer.computation->inputs().conditions)
    for_each_alarm_filter(*when, [&](const config::AlarmFilter&) { has_inputs = true; });
  return !has_inputs;
}

struct Stopwatch final : Tally {
  void fields(TallyFields& fields) override {
    fields("started", is_started);
    fields("banked", banked);
    fields("earlier_runs", earlier_runs);
    fields("last_run", last_run);
    fields("running_since", running_since);
  }

  /// One that this run has started keeps its pace. One from before a restart goes by the
  /// calendar, since a host without a clock of its own starts at the wrong time.
  bool clock_was_set(const ClockSetting& setting) override {
    const bool is_from_future = setting.overlap && running_since > setting.overlap->now;
    if (!goes_by_this_clock && !is_from_future) return false;
    const Duration step = is_from_future ? -setting.overlap->length : setting.step;
    goes_by_this_clock = true;
    if (running_since) *running_since += step;
    if (known_until) *known_until += step;
    return true;
  }

  bool is_started = false;
  Duration banked{};
  Duration earlier_runs{};  // all that it had come to each time it was set back
  std::optional<Duration> last_run;
  std::optional<WallTime> running_since;
  bool goes_by_this_clock = false;  // it was started in this run
};

/// `since` with a condition, `countdown` and `time_in`: a stopwatch that counts whole seconds.
class Timer final : public ComputedVariable {
 public:
  Timer(const config::Variable& config, const config::Timer& entry, Builder& builder)
      : ComputedVariable(config, builder.updates()),
        kind_(entry.kind),
        fixed_length_(entry.length),
        restart_(builder.make_trigger(entry.restart, builder.place_of(config, "restart"))),
        name_(builder.place_of(config, entry_for(config::Timer::kind_names, kind_))),
        tallies_(builder.tallies()),
        tally_(tallies_.claim<Stopwatch>(name_)) {
    ComputedVariable::make_decisive();
    if (entry.running) running_ = builder.add_condition(*entry.running, name_);
    if (entry.pause)
      pause_ = builder.add_condition(*entry.pause, builder.place_of(config, "pause"));
    if (entry.length_variable) length_ = &builder.variable_at(*entry.length_variable);
    if (running_ != nullptr) depend_on(*running_);
    if (length_ != nullptr) depend_on(*length_);
    if (pause_ != nullptr) depend_on(*pause_);
    if (restart_) restart_->attach(*this, tally_);
    // A timer driven only by schedules can be replayed from the calendar, so catch up as far as
    // allowed.
    if (!tally_.known_until && goes_by_calendar_alone(config)) tally_.known_until = WallTime();
  }

  std::optional<double> total_seconds() const override {
    if (running_ == nullptr || config().format == config::TimeFormat::days || !has_value())
      return std::nullopt;
    return to_seconds(tally_.earlier_runs) + last_sample()->number.value();
  }

  std::optional<double> previous() const override {
    return tally_.last_run ? std::optional<double>(*tally_.last_run / unit()) : std::nullopt;
  }

 private:
  using Kind = config::Timer::Kind;

  Duration unit() const { return config().format == config::TimeFormat::days ? 24h : 1s; }

  Outcome evaluate(TimePoint /*now*/, WallTime wall) override {
    const auto runs_before = std::pair(tally_.earlier_runs, tally_.last_run);
    catch_up(wall);
    // A run of under a second leaves its own value at 0.
    if (runs_before != std::pair(tally_.earlier_runs, tally_.last_run)) mark_dependents_dirty();
    Outcome outcome{.changes_at = next_edge(wall)};
    for (const Condition* condition : {running_, pause_})
      outcome.is_verified =
          outcome.is_verified && (condition == nullptr || condition->is_verified());
    // `running_since` is in the future while the host's clock is behind.
    if ((running_ != nullptr && !running_->truth().has_value()) || tally_.running_since > wall) {
      outcome.quality = Quality::missing;
      if (tally_.running_since > wall)
        outcome.changes_at = std::min(outcome.changes_at, *tally_.running_since);
      return outcome;
    }

    const Duration elapsed = tally_.banked + (wall - tally_.running_since.value_or(wall));
    if (running_ == nullptr) {
      outcome = count_down(elapsed, outcome);
      if (outcome.number == 0) return outcome;
    } else {
      outcome.number = elapsed / unit();
    }
    if (tally_.running_since)
      outcome.changes_at = std::min(outcome.changes_at, wall + 1s - elapsed % 1s);
    return outcome;
  }

  /// Goes through the shifts and breaks since it was last worked out, which may be before a
  /// restart.
  void catch_up(WallTime wall) {
    const auto marked = tally_.mark.value;
    const std::uint64_t restarts_before = restarts_;
    bool has_changed = false;
    for (WallTime edge = next_edge(tally_.catch_up_from(wall)); edge <= wall;
         edge = next_edge(edge)) {
      step(edge);
      has_changed = true;
    }
    const bool has_changed_now = step(wall);
    // The gateway has slept through the whole of the last run.
    if (kind_ == Kind::time_in && restarts_ > restarts_before + 1) tally_.last_run.reset();
    if (has_changed_now) tally_.goes_by_this_clock = true;
    tally_.known_until = std::max(wall, tally_.running_since.value_or(wall));
    if (has_changed || has_changed_now || marked != tally_.mark.value) tallies_.save_soon(name_);
  }

  /// True if the stopwatch was started, stopped or set back.
  bool step(WallTime time) {
    const auto before = std::tuple(tally_.is_started, tally_.banked, tally_.running_since);
    const bool restarts = restart_ && restart_->has_fired(time);
    if (restarts) ++restarts_;
    const bool holds = running_ == nullptr || running_->truth_at(time) == true;
    const bool was_started = tally_.is_started;
    if (kind_ == Kind::since) {
      tally_.is_started = holds;
    } else if (kind_ == Kind::countdown) {
      tally_.is_started = was_started || restarts || !restart_;
    } else {
      tally_.is_started = was_started || running_->truth().has_value();
    }
    if (restarts || !tally_.is_started) {
      const Duration run =
          tally_.banked + std::max<Duration>(time - tally_.running_since.value_or(time), 0s);
      if (was_started && kind_ != Kind::countdown) tally_.last_run = run;
      tally_.earlier_runs += run;
      tally_.banked = 0s;
      tally_.running_since.reset();
    }
    const bool runs =
        tally_.is_started && holds && (pause_ == nullptr || pause_->truth_at(time) != true);
    if (runs && !tally_.running_since) tally_.running_since = time;
    if (!runs && tally_.running_since) {
      tally_.banked += std::max<Duration>(time - *tally_.running_since, 0s);
      tally_.running_since.reset();
    }
    return before != std::tuple(tally_.is_started, tally_.banked, tally_.running_since);
  }

  WallTime next_edge(WallTime after) const {
    WallTime edge = restart_ ? restart_->next_edge(after) : no_date;
    for (const Condition* condition : {running_, pause_}) {
      if (condition != nullptr) edge = std::min(edge, condition->next_edge(after));
    }
    return edge;
  }

  Outcome count_down(Duration elapsed, Outcome outcome) const {
    double length = to_seconds(fixed_length_);
    if (const Variable* variable = length_) {
      outcome.quality =
          variable->good() && !(variable->number() > 0) ? Quality::bad : variable->quality();
      if (outcome.quality != Quality::good) return outcome;
      length = *variable->number();
    }
    // Without a restart it goes round by itself.
    const double gone = restart_ ? to_seconds(elapsed) : std::fmod(to_seconds(elapsed), length);
    outcome.number = std::max(0.0, std::ceil(length - gone));
    return outcome;
  }

  Kind kind_;
  Duration fixed_length_;
  // Null or nothing where its entry has none.
  Condition* running_ = nullptr;
  Condition* pause_ = nullptr;
  Variable* length_ = nullptr;
  std::optional<Trigger> restart_;
  std::string name_;
  Tallies& tallies_;
  Stopwatch& tally_;
  std::uint64_t restarts_ = 0;
};

}  // namespace

const ComputedKind timer_kind{
    make_if<config::Timer, Timer>, {"since", "countdown", "time_in"}, make_tally<Stopwatch>};

}  // namespace signgate::logic
