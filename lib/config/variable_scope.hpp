#pragma once

#include <unordered_map>

#include "config/device.hpp"

namespace signgate::config {

/// The top-level variables, as devices take them in.
class PlantVariables {
 public:
  explicit PlantVariables(const std::vector<Variable>& variables);

  const std::vector<Variable>& all() const { return variables_; }
  const Variable* find(const std::string& name) const;
  const std::vector<const Variable*>& in_registers() const { return in_registers_; }

 private:
  const std::vector<Variable>& variables_;
  std::unordered_map<std::string_view, const Variable*> by_name_;
  std::vector<const Variable*> in_registers_;
};

/// The variables that one device may name: its own, and behind them the plant's. One of the plant's
/// joins the device's list when it is first named, so that the sign makes room for it.
class VariableScope {
 public:
  VariableScope(std::vector<Variable>& own, const PlantVariables& plant, std::string placeholder);

  bool knows(const std::string& name) const {
    return places_.contains(name) || plant_.find(name) != nullptr;
  }
  /// Its place in the device's list. An unknown name is reported.
  std::optional<std::size_t> find(const std::string& name, const Position& at,
                                  Diagnostics& diagnostics);

  /// For a message that is in the sign already, and may call any register.
  void take_in_registers();

 private:
  std::size_t take_in(const Variable& variable);

  std::vector<Variable>& own_;
  const PlantVariables& plant_;
  std::string placeholder_;
  std::unordered_map<std::string, std::size_t> places_;
  bool has_registers_ = false;
};

}  // namespace signgate::config
