#include "logic/rise.hpp"

#include <cmath>

namespace signgate::logic {

Rise::Rise(const config::Variable& config, std::string name, Parts parts, Tallies& tallies,
           UpdateQueue& updates)
    : ComputedVariable(config, updates),
      name_(std::move(name)),
      parts_(std::move(parts)),
      tallies_(tallies),
      tally_(tallies.claim(name_)) {
  ComputedVariable::make_decisive();
  depend_on(parts_.counter);
  // The step from one counter to another is no rise.
  if (std::exchange(tally_.counted, parts_.counted) != parts_.counted) tally_.counter = {};
  if (parts_.reset) parts_.reset->attach(*this, tally_.mark);
}

void Rise::reset_if_due(WallTime wall) {
  if (!parts_.reset) return;
  const auto marked = tally_.mark.value;
  const Timetable* timetable = parts_.reset->timetable();
  bool has_fired = false;
  // A condition's schedule may have come and gone while the gateway was stopped.
  WallTime time = timetable == nullptr ? tally_.catch_up_from(wall) : wall;
  while ((time = parts_.reset->next_edge(time)) <= wall) {
    has_fired = parts_.reset->has_fired(time) || has_fired;
    tallies_.save_soon(name_);
  }
  has_fired = parts_.reset->has_fired(wall) || has_fired;
  tally_.known_until = wall;
  if (has_fired || marked != tally_.mark.value) tallies_.save_soon(name_);
  if (!has_fired || (timetable != nullptr && !marked)) return;
  tally_.count = 0;
  if (timetable == nullptr) return;
  const auto& before = timetable->at(timetable->at(wall).shift.value().begin - 1s).shift;
  tally_.last_shift_ended = before ? std::optional(before->end) : std::nullopt;
}

/// After a gap across the change of shift, nothing says in which one the parts were made.
bool Rise::may_be_of_last_shift(const Sample& sample, WallTime heard) const {
  constexpr Duration short_gap = 1min;
  if (!tally_.last_shift_ended) return false;
  const bool missed_nothing = was_verified_ && sample.origin == Origin::live;
  const WallTime gap_began =
      missed_nothing ? heard : std::min(heard, tally_.heard_until.value_or(heard));
  return gap_began + short_gap < *tally_.last_shift_ended;
}

void Rise::add(const Sample& sample, WallTime heard) {
  const config::Variable& counter = parts_.counter.config();
  const double reading = counter.bit ? *parts_.counter.number() : sample.number.value();
  if (reading == tally_.counter.last) return;
  const double risen = tally_.counter.follow(reading) * std::abs(counter.scaling.scale);
  tally_.serial = sample.serial;
  tallies_.save_soon(name_);  // or after a crash the count would go back
  if (risen <= 0 || !may_be_of_last_shift(sample, heard)) {
    tally_.count = std::max(0.0, tally_.count + risen);
    return;
  }
  report({ErrorCode::expired,
          fmt::format("{} leaves out {}, by which {} rose unheard across the change of shift",
                      config().name, format_number(risen), counter.name)});
}

Rise::Outcome Rise::evaluate(TimePoint now, WallTime wall) {
  const Variable& counter = parts_.counter;
  const Sample* sample = counter.last_sample();
  reset_if_due(wall);
  const bool is_number = counter.good() && sample->number;
  const bool is_restored = is_number && sample->origin == Origin::restored;
  // After a crash, the stored reading may be older than the stored count.
  if (is_number && (!is_restored || sample->serial > tally_.serial || !tally_.counter.last))
    add(*sample, sample->origin == Origin::live ? wall - (now - sample->at) : wall);
  was_verified_ = counter.is_verified();
  if (is_number && !is_restored && was_verified_) {
    const bool is_first_of_shift =
        std::exchange(tally_.heard_until, wall) < tally_.last_shift_ended;
    if (is_first_of_shift) {
      tallies_.save_soon(name_);
    } else {
      tallies_.save_in_batch(name_);
    }
  }
  return {.quality = counter.good() && !is_number ? Quality::bad : counter.quality(),
          .number = tally_.count,
          .is_verified = was_verified_,
          .rests_on = sample,
          .changes_at = parts_.reset ? parts_.reset->next_edge(wall) : no_date};
}

}  // namespace signgate::logic
