#pragma once

#include <set>

#include "config/alarm_filter.hpp"
#include "logic/alarm_list.hpp"
#include "logic/update_queue.hpp"

namespace signgate::logic {

/// The active alarms that pass one filter. It is told of each that changes, so a storm costs it no
/// look at the others.
class AlarmSelection {
 public:
  AlarmSelection(const config::AlarmFilter& filter, const AlarmList& alarms, Derived& owner)
      : filter_(filter), alarms_(alarms), owner_(owner) {}

  void follow(const std::set<std::string>& changed_ids);

  std::size_t count() const { return ids_.size(); }
  /// Whether any is active. Nothing while none is, and one of its tables has heard nothing yet.
  std::optional<bool> has_any() const;
  /// The same among those that have these fields.
  std::optional<bool> has_any_with(const AlarmFacts::Fields& fields) const;
  bool is_known() const;
  bool has_verified_one() const { return verified_count_ > 0; }
  bool are_tables_verified() const;

 private:
  bool passes(const Alarm& alarm) const;

  const config::AlarmFilter& filter_;
  const AlarmList& alarms_;
  Derived& owner_;
  std::map<std::string, bool> ids_;  // and whether each is verified
  std::size_t verified_count_ = 0;
  /// Of all its alarms, the fields that has_any_with() asks for. Worked out when it first does.
  mutable std::optional<std::set<AlarmFacts::Fields>> present_;
};

}  // namespace signgate::logic
