#include "logic/trigger.hpp"

#include <cassert>

namespace signgate::logic {

void Trigger::attach(ComputedVariable& owner, Tally& tally) {
  mark_ = &tally.mark;
  if (!id_.matches(mark_->trigger)) mark_->value.reset();
  mark_->trigger = id_.json;
  // An edit may have moved the start of the shift that was running, which makes it no new one.
  if (timetable() != nullptr && mark_->value && tally.known_until) skip_to(*tally.known_until);
  if (auto* const* condition = std::get_if<Condition*>(&subject_)) owner.depend_on(**condition);
  if (auto* const* variable = std::get_if<Variable*>(&subject_)) owner.depend_on(**variable);
}

bool Trigger::has_fired(WallTime time) {
  assert(mark_ != nullptr);
  return std::visit([&](const auto* subject) { return has_fired(*subject, time); }, subject_);
}

bool Trigger::has_fired(const Condition& condition, WallTime time) {
  const auto truth = condition.truth_at(time);
  if (!truth.has_value()) return false;
  const bool was_true = mark_->value == "1";
  mark_->value = *truth ? "1" : "0";
  return *truth && !was_true;
}

bool Trigger::has_fired(const Variable& variable, WallTime /*time*/) {
  const Sample* sample = variable.last_sample();
  const Serial serial = sample != nullptr ? sample->serial : 0;
  const bool is_fresh = serial_.value_or(serial) != serial && sample->origin == Origin::live;
  serial_ = serial;
  if (!variable.good() || (sample->origin == Origin::restored && mark_->value)) return false;
  const std::string value =
      variable.config().bit ? format_number(*variable.number()) : variable.raw();
  const auto before = std::exchange(mark_->value, value);
  if (value.empty() || as_number(value) == 0) return false;
  // A button may send nothing but its presses.
  const bool is_press = variable.config().is_unnamed && as_number(value) == 1;
  if (before && !same_value(*before, value)) return true;
  return is_fresh && (is_press || (!before && !variable.config().computation));
}

bool Trigger::has_fired(const Timetable& timetable, WallTime time) {
  const auto& shift = timetable.at(time).shift;
  const WallTime began = shift ? shift->begin : WallTime();
  const auto marked = mark_->value ? read_number(*mark_->value) : std::nullopt;
  const WallTime last = WallTime(from_seconds(marked.value_or(0)));
  // A shift begins once, though the clock is set back by a little, or is wrong for a while after a
  // start. Only a clock that stays far behind has it begin again.
  const bool is_behind = is_behind_ || std::max(last, latest_) > time + 15min;
  const bool begins_now = shift_began_.value_or(began) != began && time < began + 1min;
  shift_began_ = began;
  const bool has_fired = began > last || (is_behind && begins_now);
  is_behind_ = is_behind && !has_fired && began < last;
  latest_ = has_fired ? time : std::max(latest_, time);
  if (has_fired || !marked) mark_->value = std::to_string(began.time_since_epoch() / 1s);
  return has_fired;
}

WallTime Trigger::next_edge(WallTime after) const {
  if (const auto* condition = std::get_if<Condition*>(&subject_))
    return (*condition)->next_edge(after);
  return timetable() != nullptr ? timetable()->at(after).end : no_date;
}

const Timetable* Trigger::timetable() const {
  const auto* timetable = std::get_if<const Timetable*>(&subject_);
  return timetable != nullptr ? *timetable : nullptr;
}

}  // namespace signgate::logic
