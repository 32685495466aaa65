#include "config/variable.hpp"

#include <cmath>

#include "base/scalar.hpp"
#include "config/section.hpp"
#include "config/variable_scope.hpp"
#include "text/markup.hpp"

namespace signgate::config {
namespace {

void finish_time(Variable& variable, const Section& section) {
  variable.is_time = true;
  if (variable.format == TimeFormat::none) variable.format = TimeFormat::hh_mm;
  if (variable.format < TimeFormat::h_mm)
    section.error("format", "a time shows as the time of day, so its format starts with the hours");
  if (section.count_given({"scale", "bit", "labels", "decimals"}) > 0)
    section.error("type", "a time takes no scale, bit, labels or decimals");
}

void finish_variable(Variable& variable, const Section& section, const std::string& placeholder) {
  Diagnostics& diagnostics = section.diagnostics();
  if (section.text("type") == "text") variable.type = Variable::Type::text;
  if (section.text("type") == "time") finish_time(variable, section);
  finish_source(variable.source, section);
  check_scaling(variable.scaling, section);
  warn_of_named_levels(variable.source, diagnostics);
  if (text::looks_like_markup(placeholder))
    section.warn("placeholder", "a placeholder is plain text, so {} is shown as it stands",
                 quote(placeholder));
  if (const NodePtr labels = section.node("labels")) read_labels(*labels, variable, diagnostics);
  if (const NodePtr colors = section.node("colors")) read_colors(*colors, variable, diagnostics);
  if (variable.type != Variable::Type::number &&
      section.count_given(names_in(variable.scaling.keys())) > 0) {
    diagnostics.error(variable.at,
                      "scale, offset and decimals are for numbers, and {} shows {}; remove them",
                      quote(variable.name), section.has("labels") ? "labels" : "text");
  }
  if (variable.is_clock() && (variable.type != Variable::Type::number ||
                              section.count_given({"decimals", "register"}) > 0))
    section.error("format",
                  "this format cannot stand beside labels, decimals, register or 'type: text'");
  if (variable.format == TimeFormat::days && !section.has("since"))
    section.error("format", "'format: days' is for since; elsewhere, divide by 1d in an expr");
}

/// Finds variables that are computed from themselves, or in too many steps.
class ChainCheck {
 public:
  ChainCheck(const Variables& variables, Diagnostics& diagnostics)
      : variables_(variables), diagnostics_(diagnostics), steps_(variables.size()) {}

  void run() {
    for (std::size_t index = 0; index < variables_.size(); ++index) steps_to(index);
  }

 private:
  static constexpr std::size_t most_steps = 32;

  std::size_t steps_to(std::size_t index) {
    const Variable& variable = variables_[index];
    if (!variable.computation || !variables_.declares(variable) || steps_[index])
      return steps_[index].value_or(0);
    if (const auto first = index_of(path_, variable.name)) {
      diagnostics_.error(variable.at, "{} is computed from itself: {} -> {}", quote(variable.name),
                         join({path_.begin() + *first, path_.end()}, " -> "), variable.name);
      return 0;
    }
    std::size_t steps = path_.size() < most_steps ? 1 : most_steps + 1;
    path_.push_back(variable.name);
    if (steps == 1)
      for_each_input(variable,
                     [&](std::size_t input) { steps = std::max(steps, steps_to(input) + 1); });
    path_.pop_back();
    if (steps > most_steps && !is_too_long_) {
      diagnostics_.error(variable.at, "variables may be computed from each other in {} steps",
                         most_steps);
      is_too_long_ = true;
    }
    steps_[index] = steps;
    return steps;
  }

  const Variables& variables_;
  Diagnostics& diagnostics_;
  std::vector<std::optional<std::size_t>> steps_;
  Words path_;
  bool is_too_long_ = false;
};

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

std::string origin_of(const Variable& variable, const Variables& variables) {
  return variable.computation ? variable.computation->text(variables) : variable.source.text();
}

void for_each_source(const Variable& variable, const std::function<void(const Source&)>& visit) {
  visit(variable.source);
  if (!variable.computation) return;
  const Computation::Inputs inputs = variable.computation->inputs();
  for (const Source* source : inputs.sources) visit(*source);
  for (const Condition* when : inputs.conditions) for_each_source(*when, visit);
}

void for_each_input(const Variable& variable, const std::function<void(std::size_t)>& visit) {
  if (!variable.computation) return;
  const Computation::Inputs inputs = variable.computation->inputs();
  for (const std::size_t place : inputs.variables) visit(place);
  for (const Condition* when : inputs.conditions) for_each_variable(*when, visit);
}

void check_scaling(const Scaling& scaling, const Section& section) {
  if (scaling.scale == 0) section.error("scale", "scale cannot be 0");
}

void read_variables(const std::vector<Node::Entry>& entries, VariableScope& scope) {
  if (entries.empty()) return;
  Variable read;
  const Keys keys = read.keys();
  const Words for_computing = names_in(computation_keys());
  std::vector<std::pair<Variable*, Section>> computed;
  for (const Node::Entry& entry : entries) {
    read = {.name = entry.name, .at = entry.at};
    Section section(entry.value, keys, "variable " + quote(entry.name), scope.diagnostics());
    finish_variable(read, section, scope.own().placeholder_of(read));
    Variable& variable = scope.declare(read);
    if (section.count_given(for_computing) > 0)
      computed.emplace_back(&variable, std::move(section));
  }
  for (const auto& [variable, section] : computed)
    variable->computation = read_computation(section, scope);
  for (const auto& [variable, section] : computed) {
    if (variable->computation) variable->computation->complete(*variable, section, scope.own());
  }
  if (!computed.empty()) ChainCheck(scope.own(), scope.diagnostics()).run();
}

}  // namespace signgate::config
