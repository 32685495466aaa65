#pragma once

#include <variant>

#include "logic/computed_variable.hpp"
#include "logic/tallies.hpp"
#include "logic/timetable.hpp"

namespace signgate::logic {

/// A `restart` or a `reset`. It has one subject, by the kind of its entry.
class Trigger {
 public:
  using Subject = std::variant<Condition*, Variable*, const Timetable*>;

  Trigger(Subject subject, StoredId id) : subject_(subject), id_(std::move(id)) {}

  void attach(ComputedVariable& owner, Tally& tally);
  /// Whether it has come since the last call. The times must be asked in order.
  bool has_fired(WallTime time);
  /// Takes note of how things stand then, without setting anything off.
  void skip_to(WallTime time) { has_fired(time); }
  WallTime next_edge(WallTime after) const;
  /// Null unless shifts set it off.
  const Timetable* timetable() const;

 private:
  bool has_fired(const Condition& condition, WallTime time);
  bool has_fired(const Variable& variable, WallTime time);
  bool has_fired(const Timetable& timetable, WallTime time);

  Subject subject_;
  StoredId id_;
  Tally::Mark* mark_ = nullptr;
  // At the last call.
  std::optional<Serial> serial_;
  std::optional<WallTime> shift_began_;
  WallTime latest_;  // of those asked since it last fired
  bool is_behind_ = false;
};

}  // namespace signgate::logic
