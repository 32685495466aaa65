#pragma once

#include <unordered_map>

#include "config/expression.hpp"
#include "config/schedule.hpp"
#include "config/variable.hpp"

namespace signgate::config {

/// What all devices may name: the plant's schedules and its top-level variables.
struct PlantScope {
  /// Once they have been read.
  void add(const Variables& read);

  const std::vector<Schedule>& schedules;
  Diagnostics& diagnostics;
  Words alarm_tables;
  std::vector<std::shared_ptr<const AlarmFilter>> alarm_filters;  // all that have been read
  Variables variables;
  std::unordered_map<std::string_view, Variables::Entry> by_name;
  std::vector<Variables::Entry> in_registers;
  Expression::Programs programs;
};

/// The variables that one device may name: its own, and behind them the plant's, `now`, and the
/// figures of the schedules. One of those joins the device's list when it is first named, so that
/// the sign makes room for it. The top-level variables have a scope of their own.
class VariableScope {
 public:
  VariableScope(Variables& own, PlantScope& plant) : own_(own), plant_(plant) {}

  PlantScope& plant() { return plant_; }
  const Variables& own() const { return own_; }
  Diagnostics& diagnostics() const { return plant_.diagnostics; }

  Variable& declare(Variable variable);
  bool knows(const std::string& name) const;
  /// Its place in the device's list. An unknown name is reported.
  std::optional<std::size_t> find(const std::string& name, const Position& at);
  /// The same for one that is calculated with.
  std::optional<std::size_t> find_number(const std::string& name, const Position& at);
  /// For a message that is in the sign already, and may call any register.
  void import_registers();

 private:
  ComputationPtr figure_named(std::string_view name) const;
  void add(Variables::Entry variable);
  Words known_names() const;

  Variables& own_;
  PlantScope& plant_;
  std::unordered_map<std::string, std::size_t> places_;
  bool has_registers_ = false;
};

}  // namespace signgate::config
