#include "config/variable_scope.hpp"

#include <utility>

namespace signgate::config {

void PlantScope::add(const std::vector<Variable>& variables) {
  variables_ = variables;
  for (const Variable& variable : variables) {
    by_name_[variable.name] = &variable;
    if (variable.fixed_register) in_registers_.push_back(&variable);
  }
}

const Variable* PlantScope::find(const std::string& name) const {
  const auto found = by_name_.find(name);
  return found == by_name_.end() ? nullptr : found->second;
}

VariableScope::VariableScope(std::vector<Variable>& own, PlantScope& plant, std::string placeholder)
    : own_(own), plant_(plant), placeholder_(std::move(placeholder)) {}

void VariableScope::add(Variable variable) {
  places_[variable.name] = own_.size();
  own_.push_back(std::move(variable));
}

bool VariableScope::knows(const std::string& name) const {
  return places_.contains(name) || plant_.find(name) != nullptr || figure_named(name);
}

std::optional<ShiftFigure> VariableScope::figure_named(std::string_view name) const {
  const std::size_t dot = name.rfind('.');
  const auto kind = index_of(ShiftFigure::names, name.substr(dot + 1));
  if (dot == name.npos || !kind || !index_named(plant_.schedules(), name.substr(0, dot)))
    return std::nullopt;
  return ShiftFigure{std::string(name.substr(0, dot)), static_cast<ShiftFigure::Kind>(*kind)};
}

std::optional<std::size_t> VariableScope::find(const std::string& name, const Position& at,
                                               Diagnostics& diagnostics) {
  if (const auto place = places_.find(name); place != places_.end()) return place->second;
  if (const Variable* variable = plant_.find(name)) {
    import_variable(*variable);
  } else if (const auto figure = figure_named(name)) {
    add({.name = name,
         .at = at,
         .computation = std::make_shared<const Computation>(*figure),
         .placeholder = placeholder_});
  } else {
    const Words known = known_names();
    diagnostics.error(at, "unknown variable {}; {}", quote(name),
                      known.empty() ? "declare it under 'variables'" : suggest(name, known));
    return std::nullopt;
  }
  return own_.size() - 1;
}

std::optional<std::size_t> VariableScope::find_number(const std::string& name, const Position& at,
                                                      Diagnostics& diagnostics) {
  const auto place = find(name, at, diagnostics);
  if (place && own_[*place].type == Variable::Type::text)
    diagnostics.error(at, "{} has 'type: text', so it cannot be calculated with", quote(name));
  return place;
}

Words VariableScope::known_names() const {
  Words known = names_in(own_);
  const auto offer = [&](const std::string& name) {
    if (!places_.contains(name)) known.push_back(name);
  };
  for (const Variable& variable : plant_.variables()) offer(variable.name);
  for (const Schedule& schedule : plant_.schedules()) {
    for (const std::string_view figure : ShiftFigure::names)
      offer(fmt::format("{}.{}", schedule.name, figure));
  }
  return known;
}

void VariableScope::import_registers() {
  if (std::exchange(has_registers_, true)) return;
  for (const Variable* variable : plant_.in_registers()) {
    if (!places_.contains(variable->name)) import_variable(*variable);
  }
}

void VariableScope::import_variable(const Variable& variable) {
  add({.name = variable.name,
       .at = variable.at,
       .type = variable.type,
       .scaling = variable.scaling,
       .format = variable.format,
       .colors = variable.colors,
       .stale_after = variable.stale_after,
       .placeholder = variable.placeholder_given ? variable.placeholder : placeholder_,
       .fixed_register = variable.fixed_register,
       .of_plant = true});
}

}  // namespace signgate::config
