#pragma once

#include <unordered_map>

#include "config/schedule.hpp"
#include "config/variable.hpp"

namespace signgate::config {

/// What all devices may name: the plant's schedules and its top-level variables.
class PlantScope {
 public:
  explicit PlantScope(const std::vector<Schedule>& schedules) : schedules_(schedules) {}

  /// Once they have been read.
  void add(const std::vector<Variable>& variables);

  const std::vector<Schedule>& schedules() const { return schedules_; }
  std::span<const Variable> variables() const { return variables_; }
  const Variable* find(const std::string& name) const;
  const std::vector<const Variable*>& in_registers() const { return in_registers_; }
  Expression::Programs& programs() { return programs_; }

 private:
  const std::vector<Schedule>& schedules_;
  std::span<const Variable> variables_;
  std::unordered_map<std::string_view, const Variable*> by_name_;
  std::vector<const Variable*> in_registers_;
  Expression::Programs programs_;
};

/// The variables that one device may name: its own, and behind them the plant's and the figures of
/// the schedules. One of those joins the device's list when it is first named, so that the sign
/// makes room for it. The top-level variables have a scope of their own.
class VariableScope {
 public:
  VariableScope(std::vector<Variable>& own, PlantScope& plant, std::string placeholder);

  PlantScope& plant() { return plant_; }
  const std::string& placeholder() const { return placeholder_; }
  std::vector<Variable>& own() { return own_; }

  void add(Variable variable);
  bool knows(const std::string& name) const;
  /// Its place in the device's list. An unknown name is reported.
  std::optional<std::size_t> find(const std::string& name, const Position& at,
                                  Diagnostics& diagnostics);
  /// The same for one that is calculated with.
  std::optional<std::size_t> find_number(const std::string& name, const Position& at,
                                         Diagnostics& diagnostics);
  /// For a message that is in the sign already, and may call any register.
  void import_registers();

 private:
  std::optional<ShiftFigure> figure_named(std::string_view name) const;
  void import_variable(const Variable& variable);
  Words known_names() const;

  std::vector<Variable>& own_;
  PlantScope& plant_;
  std::string placeholder_;
  std::unordered_map<std::string, std::size_t> places_;
  bool has_registers_ = false;
};

}  // namespace signgate::config
