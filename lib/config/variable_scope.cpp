#include "config/variable_scope.hpp"

namespace signgate::config {

PlantVariables::PlantVariables(const std::vector<Variable>& variables) : variables_(variables) {
  for (const Variable& variable : variables) {
    by_name_[variable.name] = &variable;
    if (variable.fixed_register) in_registers_.push_back(&variable);
  }
}

const Variable* PlantVariables::find(const std::string& name) const {
  const auto found = by_name_.find(name);
  return found == by_name_.end() ? nullptr : found->second;
}

VariableScope::VariableScope(std::vector<Variable>& own, const PlantVariables& plant,
                             std::string placeholder)
    : own_(own), plant_(plant), placeholder_(std::move(placeholder)) {
  for (std::size_t index = 0; index < own.size(); ++index) places_[own[index].name] = index;
}

std::optional<std::size_t> VariableScope::find(const std::string& name, const Position& at,
                                               Diagnostics& diagnostics) {
  if (const auto place = places_.find(name); place != places_.end()) return place->second;
  if (const Variable* variable = plant_.find(name)) return take_in(*variable);
  Words known = names_in(own_);
  for (const Variable& variable : plant_.all()) {
    if (!places_.contains(variable.name)) known.push_back(variable.name);
  }
  diagnostics.error(at, "unknown variable {}; {}", quote(name),
                    known.empty() ? "declare it under 'variables'" : suggest(name, known));
  return std::nullopt;
}

void VariableScope::take_in_registers() {
  if (std::exchange(has_registers_, true)) return;
  for (const Variable* variable : plant_.in_registers()) {
    if (!places_.contains(variable->name)) take_in(*variable);
  }
}

std::size_t VariableScope::take_in(const Variable& variable) {
  own_.push_back({.name = variable.name,
                  .at = variable.at,
                  .type = variable.type,
                  .scaling = variable.scaling,
                  .stale_after = variable.stale_after,
                  .placeholder = variable.placeholder_given ? variable.placeholder : placeholder_,
                  .fixed_register = variable.fixed_register,
                  .of_plant = true});
  return places_[variable.name] = own_.size() - 1;
}

}  // namespace signgate::config
