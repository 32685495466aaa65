#pragma once

#include "config/computation.hpp"

namespace signgate::config {

/// The alarms that `{alarms: T}` is about. Shelved ones never count.
struct AlarmFilter {
  Position at;
  Words tables;
  Words zones;       // empty: all
  Words priorities;  // likewise
  std::optional<bool> acknowledged;

  Keys keys();
  /// For people: "unacknowledged alarms of calls".
  std::string text() const;
};

/// Null unless the section has `alarms`.
std::shared_ptr<const AlarmFilter> read_alarm_filter(const Section& section, PlantScope& plant);

/// `count`.
struct AlarmCount final : Computation {
  std::shared_ptr<const AlarmFilter> filter;

  static Keys keys() {
    return {nested("count", "how many alarms of a table are active", shape::of<AlarmFilter>())};
  }
  std::string text(const Variables& /*variables*/) const override {
    return "the count of " + filter->text();
  }
};

ComputationPtr read_alarm_count(const Section& section, VariableScope& scope);

}  // namespace signgate::config
