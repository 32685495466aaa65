#include "logic/count.hpp"

#include "logic/tally_fields.hpp"

namespace signgate::logic {

void CountTally::fields(TallyFields& fields) {
  fields.json("counted", counted);
  fields.counter(counter);
  fields("serial", serial);
  fields("count", count);
  fields("previous", previous);
  fields("heard_until", heard_until);
  fields("last_shift_ended", last_shift_ended);
  fields("was_unclaimed", was_unclaimed);
}

Count::Count(const config::Variable& config, std::string_view key,
             const std::optional<config::Trigger>& reset, Builder& builder)
    : ComputedVariable(config, builder.updates()),
      reset_(builder.make_trigger(reset, builder.place_of(config, "reset"))),
      name_(builder.place_of(config, key)),
      tallies_(builder.tallies()),
      tally_(tallies_.claim<CountTally>(name_)) {
  ComputedVariable::make_decisive();
  if (reset_) reset_->attach(*this, tally_);
}

void Count::follow_calendar(TimePoint now, WallTime wall) {
  const std::optional<double> before = tally_.previous;
  look_at_calendar();
  follow_reset(now, wall);
  if (tally_.previous != before) mark_dependents_dirty();
}

void Count::look_at_calendar() {
  const int settings = tallies_.clock_settings();
  if (clock_settings_)
    calendar_ = clock_settings_ == settings ? Calendar::ran_on : Calendar::was_set;
  clock_settings_ = settings;
}

void Count::follow_reset(TimePoint now, WallTime wall) {
  if (!reset_) return;
  // A start is a jump too, as the calendar may be wrong then.
  const bool has_jumped = calendar_ != Calendar::ran_on && reset_->next_edge(wall) != no_date;
  if (has_jumped) undo_if_clock_came_back(now, wall);
  const bool may_be_wrong = has_jumped || wall < tally_.known_until;
  const std::optional<CountTally> before = may_be_wrong ? std::optional(tally_) : std::nullopt;
  if (has_reset_come(wall, has_jumped)) {
    reset(wall);
    undo_ = before ? std::optional(Undo{*before, wall, now}) : std::nullopt;
  }
  tally_.known_until = std::max(tally_.known_until.value_or(wall), wall);
}

void Count::undo_if_clock_came_back(TimePoint now, WallTime wall) {
  constexpr Duration time_to_notice = 1h;
  if (!undo_ || now >= undo_->noted_at + time_to_notice) return;
  const CountTally& before = undo_->before;
  const bool was_behind = undo_->reset_at < before.known_until;
  const WallTime if_not_set = undo_->reset_at + (now - undo_->noted_at);
  const bool was_set_forward = if_not_set < before.known_until && wall >= before.known_until;
  const bool is_back = was_behind ? was_set_forward : wall < undo_->reset_at;
  if (!is_back) return;
  tally_.count += before.count;
  tally_.previous = before.previous;
  tally_.mark = before.mark;
  tally_.known_until = before.known_until;
  tally_.last_shift_ended = before.last_shift_ended;
  undo_.reset();
  tallies_.save_soon(name_);
}

bool Count::has_reset_come(WallTime wall, bool has_jumped) {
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

void Count::reset(WallTime wall) {
  const std::optional<WallTime> last_look = tally_.known_until;
  // One that has never had a reading has counted nothing, not 0.
  tally_.previous = tally_.counted.empty() ? std::nullopt : std::optional(tally_.count);
  tally_.count = 0;
  was_reset();
  tally_.counter.close_count();
  tally_.known_until = wall;
  const Timetable* timetable = reset_->timetable();
  if (timetable == nullptr) return;
  const auto& before = timetable->at(timetable->at(wall).shift.value().begin - 1s).shift;
  tally_.last_shift_ended = before ? std::optional(before->end) : std::nullopt;
  // The gateway has slept through the last shift, so the count was an earlier one's.
  if (before && last_look < before->begin) tally_.previous.reset();
}

bool Count::may_be_of_last_shift(WallTime gap_began, WallTime wall) const {
  constexpr Duration short_gap = 1min;
  // One that has yet to come was noted by another clock.
  if (!tally_.last_shift_ended || *tally_.last_shift_ended > wall) return false;

  return gap_began + short_gap < *tally_.last_shift_ended;
}

}  // namespace signgate::logic
