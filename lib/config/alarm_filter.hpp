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

/// Unless a zone comes from a level of a topic, and so may be any.
void warn_of_unknown_zones(const Words& named, const Words& known, const Position& at,
                           Diagnostics& diagnostics);
void refuse_unknown_table(const std::string& name, const Words& known, const Section& section,
                          const char* key);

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
