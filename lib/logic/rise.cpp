
#include "logic/computations.hpp"
#include "logic/counter.hpp"
#include "logic/tally_fields.hpp"

namespace signgate::logic {
namespace {

struct Count final : Tally {
  void fields(TallyFields& fields) override {
    fields.json("counted", counted);
    fields("last", counter.last);
    fields("usual_step", counter.usual_step, Counter().usual_step);
    fields("serial", serial);
    fields("count", count);
    fields("heard_until", heard_until);
    fields("last_shift_ended", last_shift_ended);
    fields("was_unclaimed", was_unclaimed);
    std::vector<std::tuple<double, double, double, int>> departures;
    departures.reserve(counter.departures.size());
    for (const Counter::Departure& it : counter.departures)
      departures.emplace_back(it.from, it.usual_step, it.counted, it.readings);
    fields("departures", departures);
    counter.departures.clear();
    for (const auto& [from, usual_step, since, readings] : departures)
      counter.departures.push_back({from, usual_step, since, readings});
  }

  void note_unclaimed() override { was_unclaimed = true; }

  std::string counted;  // its StoredId
  Counter counter;
  Serial serial = 0;  // of the counter's last reading
  double count = 0;
  std::optional<WallTime> heard_until;  // with no reading missed
  std::optional<WallTime> last_shift_ended;
  bool was_unclaimed = false;  // since that reading
};

/// `rise`: what a counter has risen by since the last reset.
class Rise final : public ComputedVariable {
 public:
  Rise(const config::Variable& config, const config::Rise& entry, Builder& builder)
      : ComputedVariable(config, builder.updates()),
        limits_(entry.limits),
        counter_(builder.variable_at(entry.counter)),
        counted_(id_of_value(counter_.config())),
        reset_(builder.make_trigger(entry.reset, builder.place_of(config, "reset"))),
        name_(builder.place_of(config, "rise")),
        tallies_(builder.tallies()),
        tally_(tallies_.claim<Count>(name_)) {
    ComputedVariable::make_decisive();
    depend_on(counter_);
    if (!counted_.matches(tally_.counted)) tally_.was_unclaimed = true;
    if (reset_) reset_->attach(*this, tally_);
  }

 private:
  /// What the calendar has done since the last look.
  enum class Calendar { just_read, ran_on, was_set };

  /// The tally as it was before a calendar that may be wrong reset it.
  struct Undo {
    Count before;
    WallTime reset_at;
    TimePoint noted_at;
  };

  Outcome evaluate(TimePoint now, WallTime wall) override {
    const Sample* sample = counter_.last_sample();
    look_at_calendar();
    follow_reset(now, wall);
    const bool is_number = counter_.good() && sample->number;
    if (is_number && tally_.counted != counted_.json) change_counter();
    const bool is_restored = is_number && sample->origin == Origin::restored;
    // After a crash, the stored reading may be older than the stored count, or several ahead of it.
    const bool is_ahead = is_restored && sample->serial > tally_.serial;
    if (is_ahead) may_have_missed_readings_ = true;
    if (is_number && (!is_restored || is_ahead || !tally_.counter.last)) add(*sample, now, wall);
    was_verified_ = counter_.is_verified();
    if (is_number) may_have_missed_readings_ = !was_verified_;
    if (is_number && !is_restored && was_verified_) {
      const bool is_first_of_shift = tally_.heard_until < tally_.last_shift_ended;
      tally_.heard_until = wall;
      if (is_first_of_shift) {
        tallies_.save_soon(name_);
      } else {
        tallies_.save_in_batch(name_);
      }
    }
    return {.quality = counter_.good() && !is_number ? Quality::bad : counter_.quality(),
            // What a timer adds beyond its whole seconds is measured no finer than this.
            .number = counter_.total_seconds() ? rounded(tally_.count, 1) : tally_.count,
            .is_verified = was_verified_,
            .rests_on = sample,
            .changes_at = reset_ ? reset_->next_edge(wall) : no_date};
  }

  /// The step from one counter to another is no rise. The old one is kept until the new one speaks,
  /// as a misspelt topic never does.
  void change_counter() {
    if (!counted_.matches(tally_.counted)) tally_.counter = {};
    tally_.counted = counted_.json;
  }

  void look_at_calendar() {
    const int settings = tallies_.clock_settings();
    if (clock_settings_)
      calendar_ = clock_settings_ == settings ? Calendar::ran_on : Calendar::was_set;
    clock_settings_ = settings;
  }

  void follow_reset(TimePoint now, WallTime wall) {
    if (!reset_) return;
    // A start is a jump too, as the calendar may be wrong then.
    const bool has_jumped = calendar_ != Calendar::ran_on && reset_->next_edge(wall) != no_date;
    if (has_jumped) undo_if_clock_came_back(now, wall);
    const bool may_be_wrong = has_jumped || wall < tally_.known_until;
    const std::optional<Count> before = may_be_wrong ? std::optional(tally_) : std::nullopt;
    if (has_reset_come(wall, has_jumped)) {
      reset(wall);
      undo_ = before ? std::optional(Undo{*before, wall, now}) : std::nullopt;
    }
    tally_.known_until = std::max(tally_.known_until.value_or(wall), wall);
  }

  void undo_if_clock_came_back(TimePoint now, WallTime wall) {
    constexpr Duration time_to_notice = 1h;
    if (!undo_ || now >= undo_->noted_at + time_to_notice) return;
    const Count& before = undo_->before;
    const bool was_behind = undo_->reset_at < before.known_until;
    const WallTime if_not_set = undo_->reset_at + (now - undo_->noted_at);
    const bool was_set_forward = if_not_set < before.known_until && wall >= before.known_until;
    const bool is_back = was_behind ? was_set_forward : wall < undo_->reset_at;
    if (!is_back) return;
    tally_.count += before.count;
    tally_.mark = before.mark;
    tally_.known_until = before.known_until;
    tally_.last_shift_ended = before.last_shift_ended;
    undo_.reset();
    tallies_.save_soon(name_);
  }

  bool has_reset_come(WallTime wall, bool has_jumped) {
    Trigger& trigger = *reset_;
    const auto marked = tally_.mark.value;
    bool has_fired = false;
    if (trigger.timetable() != nullptr) {
      has_fired = trigger.has_fired(wall) && marked;
    } else if (has_jumped && wall < tally_.known_until) {
      // Landing in a break that is long over is not the start of one.
      is_behind_ = true;
      trigger.skip_to(wall);
    } else {
      if (has_jumped && is_behind_) trigger.skip_to(tally_.known_until.value());
      is_behind_ = wall < tally_.known_until;
      // A condition's schedule may have come and gone while the gateway was stopped.
      for (WallTime edge = trigger.next_edge(tally_.catch_up_from(wall)); edge <= wall;
           edge = trigger.next_edge(edge)) {
        has_fired = trigger.has_fired(edge) || has_fired;
        tallies_.save_soon(name_);
      }
      has_fired = trigger.has_fired(wall) || has_fired;
    }
    if (has_fired || marked != tally_.mark.value) tallies_.save_soon(name_);
    return has_fired;
  }

  void reset(WallTime wall) {
    tally_.count = 0;
    seconds_by_calendar_ = 0;
    tally_.counter.close_count();
    tally_.known_until = wall;
    const Timetable* timetable = reset_->timetable();
    if (timetable == nullptr) return;
    const auto& before = timetable->at(timetable->at(wall).shift.value().begin - 1s).shift;
    tally_.last_shift_ended = before ? std::optional(before->end) : std::nullopt;
  }

  Counter::Gain gain_by(const Sample& sample) {
    if (const auto seconds = counter_.total_seconds()) return {gain_of_timer(*seconds)};
    config::CounterLimits limits = limits_;
    if (may_have_missed_readings_ || tally_.was_unclaimed) limits.max_step.reset();
    return tally_.counter.follow(counter_.config().bit ? *counter_.number() : sample.number.value(),
                                 limits);
  }

  /// A timer that goes by the calendar runs back when a wrong clock is put right.
  double gain_of_timer(double seconds) {
    std::optional<double>& last = tally_.counter.last;
    const double step = seconds - last.value_or(seconds);
    // While a run from before the start goes on, a clock that is behind may yet give that back.
    const bool may_come_back = counter_.number() > 0 && calendar_ != Calendar::was_set;
    if (step < 0 && may_come_back) return 0;
    last = seconds;
    if (calendar_ == Calendar::ran_on) return std::max(step, 0.0);
    const double gain = std::max(step, -seconds_by_calendar_);
    seconds_by_calendar_ += gain;
    return gain;
  }

  void add(const Sample& sample, TimePoint now, WallTime wall) {
    const config::Variable& counter = counter_.config();
    const std::optional<double> last = tally_.counter.last;
    const Counter::Gain gain = gain_by(sample);
    tally_.was_unclaimed = false;
    if (tally_.counter.last == last) return;
    tally_.serial = sample.serial;
    if (gain.is_plain_rise && last) {
      tallies_.save_rise(name_);
    } else {
      tallies_.save_soon(name_);
    }
    if (gain.refused > 0)
      report(error_of(ErrorCode::bad_payload,
                      "{} leaves out a step of {} in {}, which is more than its max_step",
                      config().name, format_number(gain.refused), counter.name));
    const double risen = gain.amount * std::abs(counter.scaling.scale);
    const WallTime heard = sample.origin == Origin::live ? wall - (now - sample.at) : wall;
    if (risen <= 0 || !may_be_of_last_shift(sample, heard, wall)) {
      tally_.count = std::max(0.0, to_fifteen_digits(tally_.count + risen));
      return;
    }
    tally_.counter.close_count();
    report(error_of(ErrorCode::expired,
                    "{} leaves out {}, by which {} rose unheard across the change of shift",
                    config().name, format_number(risen), counter.name));
  }

  /// After a gap across the change of shift, nothing says in which one the parts were made.
  bool may_be_of_last_shift(const Sample& sample, WallTime heard, WallTime wall) const {
    constexpr Duration short_gap = 1min;
    // One that has yet to come was noted by another clock.
    if (!tally_.last_shift_ended || *tally_.last_shift_ended > wall) return false;
    const bool missed_nothing = was_verified_ && sample.origin == Origin::live;
    const WallTime gap_began =
        missed_nothing ? heard : std::min(heard, tally_.heard_until.value_or(heard));
    return gap_began + short_gap < *tally_.last_shift_ended;
  }

  config::CounterLimits limits_;
  Variable& counter_;
  StoredId counted_;
  std::optional<Trigger> reset_;
  std::string name_;
  Tallies& tallies_;
  Count& tally_;
  bool was_verified_ = false;
  bool may_have_missed_readings_ = false;
  std::optional<int> clock_settings_;  // at the last look
  bool is_behind_ = false;             // the calendar has gone back from `known_until`
  Calendar calendar_ = Calendar::just_read;
  std::optional<Undo> undo_;
  double seconds_by_calendar_ = 0;  // of the count: what a timer has gained by starts and settings
};

}  // namespace

const ComputedKind rise_kind{make_if<config::Rise, Rise>, {"rise"}, make_tally<Count>};

}  // namespace signgate::logic
