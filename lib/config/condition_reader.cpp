#include "config/condition_reader.hpp"

#include "base/scalar.hpp"
#include "config/computation_reader.hpp"
#include "config/keys.hpp"
#include "config/source_reader.hpp"

namespace signgate::config {
namespace {

void check_bounds(const Condition& when, const Section& section) {
  Diagnostics& diagnostics = section.diagnostics();
  if ((when.above && when.at_least) || (when.below && when.at_most))
    diagnostics.error(section.at(), "give one of above and at_least, and one of below and at_most");
  const auto lowest = when.above ? when.above : when.at_least;
  const auto highest = when.below ? when.below : when.at_most;
  if (lowest && highest && (when.at_least && when.at_most ? lowest > highest : lowest >= highest)) {
    diagnostics.error(
        section.at(),
        "no value is both {} {} and {} {}; for the two ends, use 'any' or two messages",
        when.above ? "above" : "at least", *lowest, when.below ? "below" : "at most", *highest);
  }
  if (section.has("deadband") && (!when.has_bounds() || when.deadband < 0))
    diagnostics.error(section.at("deadband"),
                      "deadband is a number from 0 up, beside above, at_least, below or at_most");
}

Condition read_test(const NodePtr& node, VariableScope& variables, Diagnostics& diagnostics,
                    int depth);

Condition read_combination(const Section& section, VariableScope& variables, int depth) {
  using enum Condition::Kind;
  constexpr int deepest = 8;
  Diagnostics& diagnostics = section.diagnostics();
  const char* key = section.has("all") ? "all" : section.has("any") ? "any" : "not";
  Condition when{.kind = section.has("all")   ? all
                         : section.has("any") ? any
                                              : negation,
                 .delays = read_delays(section)};
  for (const Param& other : keys::condition()) {
    if (section.has(other.name) && other.name != key && !other.name.ends_with("_delay"))
      diagnostics.error(section.at(other.name),
                        "{} cannot stand beside '{}'; move it into one of its conditions",
                        other.name, key);
  }
  const std::vector<NodePtr> parts = section.list(key);
  if (parts.empty() || (when.kind == negation && parts.size() > 1)) {
    diagnostics.error(section.at(key), "{} takes {}", key,
                      when.kind == negation ? "one condition" : "a list of conditions");
  } else if (depth == deepest) {
    diagnostics.error(section.at(key), "conditions may be nested {} deep", deepest);
  } else {
    for (const NodePtr& part : parts)
      when.parts.push_back(read_test(part, variables, diagnostics, depth + 1));
  }
  return when;
}

void read_period(const Section& section, const std::string& name, Condition& when,
                 VariableScope& variables) {
  Diagnostics& diagnostics = section.diagnostics();
  const std::vector<Schedule>& schedules = variables.plant().schedules();
  if (const auto period = find_period(schedules, name); !period) {
    diagnostics.error(section.at("schedule"), "{}", period.error().message);
  } else if (period->is_break && schedules[period->schedule].breaks.empty()) {
    diagnostics.warn(section.at("schedule"), "that schedule has no breaks");
  }
  if (when.bit || when.has_bounds() || !when.equals.empty())
    diagnostics.error(section.at(),
                      "a schedule takes no test; for one shift, test the variable {}.number", name);
  when.kind = Condition::Kind::schedule;
  when.schedule = name;
}

Condition read_test(const NodePtr& node, VariableScope& variables, Diagnostics& diagnostics,
                    int depth) {
  const Section section(node, keys::condition(), "when", diagnostics);
  if (section.count_given({"all", "any", "not"}) > 0)
    return read_combination(section, variables, depth);
  Condition when = read_comparison(section);
  warn_of_named_levels(when.source, diagnostics);
  if (section.count_given({"topic", "from", "sparkplug", "variable", "expr", "schedule"}) == 0 &&
      node->kind != Node::Kind::scalar)
    diagnostics.error(
        node->at,
        "when needs a 'topic', 'from', 'sparkplug', 'variable', 'expr' or 'schedule' to watch");
  if (const auto name = section.get<std::string>("schedule"))
    read_period(section, *name, when, variables);
  if (const auto formula = read_formula(section, variables)) {
    when.kind = Condition::Kind::variable;
    when.unnamed = std::make_shared<const Variable>(
        Variable{.name = formula->expression.text(),
                 .computation = std::make_shared<const Computation>(*formula),
                 .is_unnamed = true});
  }
  if (const auto name = section.get<std::string>("variable")) {
    const auto index = variables.find(*name, section.at("variable"), diagnostics);
    when.kind = index ? Condition::Kind::variable : Condition::Kind::manual;
    when.variable = index.value_or(0);
  } else if (when.missing) {
    diagnostics.error(section.at("missing"), "missing needs a 'variable' beside it");
  }
  return when;
}

}  // namespace

Delays read_delays(const Section& section) {
  return {section.duration("on_delay").value_or(0s), section.duration("off_delay").value_or(0s)};
}

Words read_equals(const Section& section) {
  if (section.has("equals") && section.list("equals").empty())
    section.diagnostics().error(section.at("equals"),
                                "equals has no value; give it one, or a list");
  Words values = section.get<Words>("equals").value_or(Words{});
  for (const std::string& value : values) {
    const std::size_t dots = value.find("..");
    if (dots != std::string::npos && read_number(value.substr(0, dots)))
      section.diagnostics().warn(
          section.at("equals"),
          "equals takes no range such as {}; list its values, or use at_least and at_most",
          quote(value));
  }
  return values;
}

Condition read_comparison(const Section& section) {
  Diagnostics& diagnostics = section.diagnostics();
  Condition when{.kind = Condition::Kind::source,
                 .source = read_source(section),
                 .bit = section.get<int>("bit"),
                 .equals = read_equals(section),
                 .above = section.get<double>("above"),
                 .at_least = section.get<double>("at_least"),
                 .below = section.get<double>("below"),
                 .at_most = section.get<double>("at_most"),
                 .deadband = section.get<double>("deadband").value_or(0),
                 .missing = section.get<bool>("missing").value_or(false),
                 .delays = read_delays(section)};
  if (section.count_given({"equals", "missing"}) + (when.has_bounds() ? 1 : 0) > 1)
    diagnostics.error(section.at(),
                      "when takes one test: equals, missing, or a lower and an upper bound");
  const auto is_bit = [](const std::string& value) { return is_one_of({"0", "1"}, value); };
  if (when.bit && (when.has_bounds() || when.missing ||
                   !std::all_of(when.equals.begin(), when.equals.end(), is_bit)))
    diagnostics.error(section.at("bit"),
                      "a bit is 1 or 0; leave the test out, or give 'equals: 0'");
  check_bounds(when, section);
  return when;
}

Condition read_condition(const NodePtr& node, VariableScope& variables, Diagnostics& diagnostics) {
  if (!node) return {};
  if (node->kind == Node::Kind::mapping) return read_test(node, variables, diagnostics, 0);
  const Words words{"always", "manual", "broker_lost"};  // in the order of Condition::Kind
  const auto index = index_of(words, lower(node->scalar));
  if (!index)
    diagnostics.error(node->at,
                      "when must be a condition such as {{topic: ...}}, {{expr: ...}} or {{all: "
                      "[...]}}, or a word; {}",
                      suggest(node->scalar, words));
  return {.kind = static_cast<Condition::Kind>(index.value_or(0))};
}

}  // namespace signgate::config
