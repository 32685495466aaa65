#include "config/variable.hpp"

#include <cmath>

#include "base/scalar.hpp"

namespace signgate::config {
namespace {

void for_each_condition(const Variable& variable,
                        const std::function<void(const Condition&)>& visit) {
  if (const auto* timer = variable.computed_as<Timer>()) {
    if (timer->running) visit(*timer->running);
    if (timer->restart) visit(timer->restart->when);
    if (timer->pause) visit(*timer->pause);
  }
  if (const auto* rise = variable.computed_as<Rise>(); rise != nullptr && rise->reset)
    visit(rise->reset->when);
}

std::string moment_of(const Trigger& trigger, const std::vector<Variable>& variables) {
  if (trigger.kind == Trigger::Kind::shift) return "as each " + trigger.when.schedule + " begins";
  return "when " + clause_of(trigger.when, variables) +
         (trigger.kind == Trigger::Kind::change ? " changes" : "");
}

std::string origin_of(const Timer& timer, const std::vector<Variable>& variables) {
  std::string text = timer.running ? "the time since " + clause_of(*timer.running, variables)
                     : timer.length_variable
                         ? "a countdown from " + variables[*timer.length_variable].name
                         : "a countdown from " + format_duration(timer.length);
  if (timer.restart) text += ", restarted " + moment_of(*timer.restart, variables);
  if (timer.pause) text += ", paused " + describe(*timer.pause, variables);
  return text;
}

}  // namespace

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

std::string origin_of(const Variable& variable, const std::vector<Variable>& variables) {
  if (const auto* formula = variable.computed_as<Formula>()) return formula->expression.text();
  if (const auto* figure = variable.computed_as<ShiftFigure>())
    return "schedule " + figure->schedule;
  if (const auto* timer = variable.computed_as<Timer>()) return origin_of(*timer, variables);
  if (const auto* date = variable.computed_as<SinceDate>())
    return "the time since " + date->typed + ", or since the date that is set";
  if (const auto* rise = variable.computed_as<Rise>()) {
    return "the rise of " + variables[rise->counter].name +
           (rise->reset ? ", reset " + moment_of(*rise->reset, variables) : "");
  }
  return variable.source.text();
}

void for_each_source(const Variable& variable, const std::function<void(const Source&)>& visit) {
  visit(variable.source);
  for_each_condition(variable, [&](const Condition& when) { for_each_source(when, visit); });
}

void for_each_input(const Variable& variable, const std::function<void(std::size_t)>& visit) {
  if (const auto* formula = variable.computed_as<Formula>())
    std::for_each(formula->inputs.begin(), formula->inputs.end(), visit);
  if (const auto* timer = variable.computed_as<Timer>(); timer != nullptr && timer->length_variable)
    visit(*timer->length_variable);
  if (const auto* rise = variable.computed_as<Rise>()) visit(rise->counter);
  for_each_condition(variable, [&](const Condition& when) { for_each_variable(when, visit); });
}

}  // namespace signgate::config
