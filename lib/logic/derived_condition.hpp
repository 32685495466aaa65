#pragma once

#include "logic/alarm_selection.hpp"
#include "logic/condition.hpp"
#include "logic/timetable.hpp"
#include "logic/update_queue.hpp"

namespace signgate::logic {

/// `all`, `any` or `not`. A part that has no value yet leaves it open, unless another settles it.
class Combination final : public Condition, private Derived, private Observer {
 public:
  Combination(config::Condition::Kind kind, std::vector<Condition*> parts, UpdateQueue& updates)
      : Derived(updates), kind_(kind), parts_(std::move(parts)) {
    for (Condition* part : parts_) part->add_observer(*this);
    join_queue();
  }

  std::optional<bool> truth_at(WallTime time) const override {
    if (latch() != nullptr) return truth();
    return combine([&](const Condition& part) { return part.truth_at(time); });
  }

  std::optional<bool> truth_for(const Fields& fields) const override {
    if (latch() != nullptr) return truth();
    return combine([&](const Condition& part) { return part.truth_for(fields); });
  }

  Grounds grounds() const override { return {.parts = {parts_.begin(), parts_.end()}}; }

  void add_observer_of_parts(Observer& observer) override {
    add_observer(observer);
    for (Condition* part : parts_) part->add_observer_of_parts(observer);
  }

  WallTime next_edge(WallTime after) const override {
    WallTime edge = no_date;
    for (const Condition* part : parts_) edge = std::min(edge, part->next_edge(after));
    return edge;
  }

 private:
  WallTime compute(TimePoint now, WallTime /*wall*/) override {
    const auto outcome = combine([](const Condition& part) { return part.truth(); });
    const auto settles_it = [&](const Condition* part) {
      return part->truth() == decisive() && part->is_verified();
    };
    const bool verified = std::ranges::any_of(parts_, settles_it) ||
                          std::ranges::all_of(parts_, &Condition::is_verified);
    settle(outcome, outcome.has_value() && verified, now);
    return no_date;
  }

  void condition_changed() override { mark_dirty(); }
  void unreadable(const Error& error) override { report(error); }

  /// One false part settles `all`, and one true part `any`, or `not`, which is its opposite.
  bool decisive() const { return kind_ != config::Condition::Kind::all; }

  std::optional<bool> combine(const auto& truth_of) const {
    bool is_decided = false;
    bool is_open = false;
    for (const Condition* part : parts_) {
      const std::optional<bool> truth = truth_of(*part);
      is_decided = is_decided || truth == decisive();
      is_open = is_open || !truth.has_value();
    }
    if (is_open && !is_decided) return std::nullopt;
    return is_decided == (kind_ == config::Condition::Kind::any);
  }

  config::Condition::Kind kind_;
  std::vector<Condition*> parts_;
};

/// True during a schedule's shifts, or during its breaks.
class ScheduleCondition final : public Condition, private Derived {
 public:
  ScheduleCondition(const Timetable& timetable, bool of_breaks, UpdateQueue& updates)
      : Derived(updates), timetable_(timetable), of_breaks_(of_breaks) {
    join_queue();
  }

  std::optional<bool> truth_at(WallTime time) const override {
    return latch() != nullptr ? truth() : timetable_.at(time).is_on(of_breaks_);
  }
  WallTime next_edge(WallTime after) const override { return timetable_.at(after).end; }

 private:
  WallTime compute(TimePoint now, WallTime wall) override {
    settle(timetable_.at(wall).is_on(of_breaks_), true, now);
    return next_edge(wall);
  }

  const Timetable& timetable_;
  bool of_breaks_;
};

/// True while any of the alarms that it selects is active.
class AlarmCondition final : public Condition, private Derived {
 public:
  AlarmCondition(const std::function<const AlarmSelection&(Derived&)>& select, UpdateQueue& updates)
      : Derived(updates), selection_(select(*this)) {
    join_queue();
  }

  std::optional<bool> truth_for(const Fields& fields) const override {
    return selection_.has_any_with(fields);
  }
  Grounds grounds() const override { return {.alarms = &selection_}; }

 private:
  WallTime compute(TimePoint now, WallTime /*wall*/) override {
    settle(selection_.has_any(), selection_.has_verified_one() || selection_.are_tables_verified(),
           now);
    return no_date;
  }

  const AlarmSelection& selection_;
};

}  // namespace signgate::logic
