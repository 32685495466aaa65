#include "config/variable.hpp"

#include <cmath>

#include "base/scalar.hpp"

namespace signgate::config {

double Scaling::applied_to(double raw) const {
  const double number = raw * scale + offset;
  if (offset == 0) return number;
  // Near zero the offset cancels the leading digits, and binary dust would be all that is left.
  const int places = 13 - static_cast<int>(std::floor(std::log10(std::abs(offset))));
  return places < 0 || places > 20
             ? number
             : read_number(fmt::format("{:.{}f}", number, places)).value_or(number);
}

Words Variable::label_texts() const {
  Words texts;
  for (const Label& label : labels) texts.push_back(label.text);
  if (other_label) texts.push_back(*other_label);
  return texts;
}

const std::string* Variable::label_for(std::string_view value) const {
  for (const Label& label : labels) {
    if (same_value(label.key, value)) return &label.text;
  }
  const auto number = labels.empty() ? std::nullopt : read_number(value);
  for (const Label& label : labels) {
    if (number && label.range && *number >= label.range->first && *number <= label.range->second)
      return &label.text;
  }
  return nullptr;
}

std::string origin_of(const Variable& variable, const Variables& variables) {
  return variable.computation ? variable.computation->text(variables) : variable.source.text();
}

void for_each_source(const Variable& variable, const std::function<void(const Source&)>& visit) {
  visit(variable.source);
  if (!variable.computation) return;
  for (const Condition* when : variable.computation->inputs().conditions)
    for_each_source(*when, visit);
}

void for_each_input(const Variable& variable, const std::function<void(std::size_t)>& visit) {
  if (!variable.computation) return;
  const Computation::Inputs inputs = variable.computation->inputs();
  for (const std::size_t place : inputs.variables) visit(place);
  for (const Condition* when : inputs.conditions) for_each_variable(*when, visit);
}

}  // namespace signgate::config
