
#include "logic/count.hpp"

namespace signgate::logic {
namespace {

/// `rise`: what a counter has risen by since the last reset.
class Rise final : public Count {
 public:
  Rise(const config::Variable& config, const config::Rise& entry, Builder& builder)
      : Count(config, "rise", entry.reset, builder),
        limits_(entry.limits),
        counter_(builder.variable_at(entry.counter)),
        counted_(id_of_value(counter_.config())) {
    depend_on(counter_);
    if (!counted_.matches(tally().counted)) tally().was_unclaimed = true;
  }

 private:
  Outcome evaluate(TimePoint now, WallTime wall) override {
    const Sample* sample = counter_.last_sample();
    follow_calendar(now, wall);
    const bool is_number = counter_.good() && sample->number;
    if (is_number && tally().counted != counted_.json) change_counter();
    const bool is_restored = is_number && sample->origin == Origin::restored;
    // After a crash, the stored reading may be older than the stored count, or several ahead of it.
    const bool is_ahead = is_restored && sample->serial > tally().serial;
    if (is_ahead) may_have_missed_readings_ = true;
    if (is_number && (!is_restored || is_ahead || !tally().counter.last)) add(*sample, now, wall);
    was_verified_ = counter_.is_verified();
    if (is_number) may_have_missed_readings_ = !was_verified_;
    if (is_number && !is_restored && was_verified_) {
      const bool is_first_of_shift = tally().heard_until < tally().last_shift_ended;
      tally().heard_until = wall;
      if (is_first_of_shift) {
        tallies().save_soon(name());
      } else {
        tallies().save_in_batch(name());
      }
    }
    return {.quality = counter_.good() && !is_number ? Quality::bad : counter_.quality(),
            // What a timer adds beyond its whole seconds is measured no finer than this.
            .number = counter_.total_seconds() ? rounded(tally().count, 1) : tally().count,
            .is_verified = was_verified_,
            .rests_on = sample,
            .changes_at = next_reset(wall)};
  }

  void was_reset() override { seconds_by_calendar_ = 0; }

  /// The step from one counter to another is no rise. The old one is kept until the new one speaks,
  /// as a misspelt topic never does.
  void change_counter() {
    if (!counted_.matches(tally().counted)) tally().counter = {};
    tally().counted = counted_.json;
  }

  Counter::Gain gain_by(const Sample& sample) {
    if (const auto seconds = counter_.total_seconds()) return {gain_of_timer(*seconds)};
    config::CounterLimits limits = limits_;
    if (may_have_missed_readings_ || tally().was_unclaimed) limits.max_step.reset();
    return tally().counter.follow(
        counter_.config().bit ? *counter_.number() : sample.number.value(), limits);
  }

  /// A timer that goes by the calendar runs back when a wrong clock is put right.
  double gain_of_timer(double seconds) {
    std::optional<double>& last = tally().counter.last;
    const double step = seconds - last.value_or(seconds);
    // While a run from before the start goes on, a clock that is behind may yet give that back.
    const bool may_come_back = counter_.number() > 0 && calendar() != Calendar::was_set;
    if (step < 0 && may_come_back) return 0;
    last = seconds;
    if (calendar() == Calendar::ran_on) return std::max(step, 0.0);
    const double gain = std::max(step, -seconds_by_calendar_);
    seconds_by_calendar_ += gain;
    return gain;
  }

  void add(const Sample& sample, TimePoint now, WallTime wall) {
    const config::Variable& counter = counter_.config();
    const std::optional<double> last = tally().counter.last;
    const Counter::Gain gain = gain_by(sample);
    tally().was_unclaimed = false;
    if (tally().counter.last == last) return;
    tally().serial = sample.serial;
    if (gain.is_plain_rise && last) {
      tallies().save_rise(name());
    } else {
      tallies().save_soon(name());
    }
    if (gain.refused > 0)
      report(error_of(ErrorCode::bad_payload,
                      "{} leaves out a step of {} in {}, which is more than its max_step",
                      config().name, format_number(gain.refused), counter.name));
    const double risen = gain.amount * std::abs(counter.scaling.scale);
    const WallTime heard = sample.origin == Origin::live ? wall - (now - sample.at) : wall;
    const bool missed_nothing = was_verified_ && sample.origin == Origin::live;
    const WallTime gap_began =
        missed_nothing ? heard : std::min(heard, tally().heard_until.value_or(heard));
    if (risen <= 0 || !may_be_of_last_shift(gap_began, wall)) {
      tally().count = std::max(0.0, to_fifteen_digits(tally().count + risen));
      return;
    }
    tally().counter.close_count();
    report(error_of(ErrorCode::expired,
                    "{} leaves out {}, by which {} rose unheard across the change of shift",
                    config().name, format_number(risen), counter.name));
  }

  config::CounterLimits limits_;
  Variable& counter_;
  StoredId counted_;
  bool was_verified_ = false;
  bool may_have_missed_readings_ = false;
  double seconds_by_calendar_ = 0;  // of the count: what a timer has gained by starts and settings
};

}  // namespace

const ComputedKind rise_kind{make_if<config::Rise, Rise>, {"rise"}, make_tally<CountTally>};

}  // namespace signgate::logic
