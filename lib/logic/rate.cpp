#include "config/rate.hpp"

#include "logic/computations.hpp"
#include "logic/rate_window.hpp"
#include "logic/tally_fields.hpp"

namespace signgate::logic {

namespace {

struct RateTally final : Tally {
  void fields(TallyFields& fields) override {
    fields.json("counted", counted);
    fields.counter(counter);
    fields("serial", serial);
    fields("watched_since", watched_since);
    std::vector<std::tuple<std::int64_t, std::int64_t, double>> gains;
    gains.reserve(window.stretches.size());
    for (const auto& [from, to, gain] : window.stretches)
      gains.emplace_back(unix_milliseconds(from), unix_milliseconds(to), gain);
    fields("gains", gains);
    if (!fields.is_reading()) return;
    const auto time_of = [](std::int64_t stored) {
      constexpr std::int64_t latest = 4'000'000'000'000;
      return from_unix_milliseconds(std::clamp<std::int64_t>(stored, 0, latest));
    };
    for (const auto& [from, to, gain] : gains)
      window.stretches.push_back({time_of(from), time_of(to), gain});
  }

  /// The window keeps its length.
  bool clock_was_set(const ClockSetting& setting) override {
    for (RateWindow::Stretch& it : window.stretches)
      it = {it.from + setting.step, it.to + setting.step, it.gain};
    if (watched_since) *watched_since += setting.step;
    if (known_until) *known_until += setting.step;
    return true;
  }

  std::string counted;  // its StoredId
  Counter counter;
  Serial serial = 0;  // of the counter's last reading
  std::optional<WallTime> watched_since;
  RateWindow window;
};

bool rests_on_broker(const Variable& variable) {
  const config::Variable& entry = variable.config();
  if (!entry.computation) return entry.source.point.empty();
  const std::vector<const Variable*> inputs = variable.inputs();
  return std::ranges::any_of(inputs, [](const Variable* input) { return rests_on_broker(*input); });
}

/// `rate`: a counter's gain in a window that moves with the time, so it falls to 0 by itself.
class Rate final : public ComputedVariable {
 public:
  Rate(const config::Variable& config, const config::Rate& entry, Builder& builder)
      : ComputedVariable(config, builder.updates()),
        entry_(entry),
        logic_(builder.logic()),
        counter_(builder.variable_at(entry.counter)),
        counted_(id_of_value(counter_.config()).json),
        needs_broker_(rests_on_broker(counter_)),
        name_(builder.place_of(config, "rate")),
        tallies_(builder.tallies()),
        tally_(tallies_.claim<RateTally>(name_)) {
    ComputedVariable::make_decisive();
    depend_on(counter_);
  }

 private:
  Outcome evaluate(TimePoint now, WallTime wall) override {
    const Sample* sample = counter_.last_sample();
    if (!counter_.good() || !sample->number) {
      was_verified_ = false;
      return {.quality = counter_.good() ? Quality::bad : counter_.quality()};
    }
    if (needs_broker_ && logic_.is_broker_lost()) return {.quality = Quality::stale};
    if (tally_.counted != counted_ || !tally_.watched_since || *tally_.watched_since > wall)
      start_afresh(wall);
    follow(*sample, now, wall);
    tally_.window.move_to(wall, entry_.over);
    const WallTime begin = std::max(tally_.watched_since.value(), wall - entry_.over);
    tally_.watched_since = begin;

    // The first few parts would make any figure.
    const Duration least_watched = entry_.over / 10;
    if (wall - begin < least_watched)
      return {.quality = Quality::missing, .changes_at = begin + least_watched};
    const double gain = std::max(tally_.window.gain_since(begin), 0.0);
    const Duration tick = entry_.over / RateWindow::stretches_in_window;
    return {.number = gain * to_seconds(entry_.per) / to_seconds(wall - begin),
            .is_verified = was_verified_,
            .changes_at =
                tally_.window.stretches.empty() ? no_date : wall + std::max<Duration>(tick, 1s)};
  }

  void start_afresh(WallTime wall) {
    tally_ = {};
    tally_.counted = counted_;
    tally_.watched_since = wall;
    tallies_.save_soon(name_);
  }

  void follow(const Sample& sample, TimePoint now, WallTime wall) {
    // After a crash, the stored reading may be older than the stored gains.
    const bool is_old = sample.origin == Origin::restored && sample.serial <= tally_.serial;
    const bool missed_nothing = was_verified_ && sample.origin == Origin::live;
    const double gain = is_old && tally_.counter.last ? 0 : gain_by(sample, missed_nothing);
    if (gain != 0) {
      const WallTime from =
          missed_nothing ? wall - (now - sample.at) : tally_.known_until.value_or(wall);
      tally_.window.add({std::clamp(from, wall - 24h * 365, wall), wall, gain}, entry_.over);
      tally_.serial = sample.serial;
      tallies_.save_in_batch(name_);
    }
    was_verified_ = counter_.is_verified();
    if (was_verified_ && sample.origin != Origin::restored) tally_.known_until = wall;
  }

  double gain_by(const Sample& sample, bool missed_nothing) {
    config::CounterLimits limits = entry_.limits;
    if (!missed_nothing) limits.max_step.reset();
    const double reading =
        counter_.config().bit ? counter_.number().value() : sample.number.value();
    const Counter::Gain gain =
        tally_.counter.follow(counter_.total_seconds().value_or(reading), limits);
    if (gain.refused > 0)
      report(error_of(ErrorCode::bad_payload,
                      "{} leaves out a step of {} in {}, which is more than its max_step",
                      config().name, format_number(gain.refused), counter_.config().name));
    return gain.amount * std::abs(counter_.config().scaling.scale);
  }

  const config::Rate& entry_;
  const Logic& logic_;
  Variable& counter_;
  std::string counted_;
  bool needs_broker_;
  std::string name_;
  Tallies& tallies_;
  RateTally& tally_;
  bool was_verified_ = false;
};

}  // namespace

const ComputedKind rate_kind{make_if<config::Rate, Rate>, {"rate"}, make_tally<RateTally>};

}  // namespace signgate::logic
