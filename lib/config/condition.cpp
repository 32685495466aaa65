#include "config/condition.hpp"

#include "base/scalar.hpp"
#include "config/alarm_filter.hpp"
#include "config/formula.hpp"
#include "config/section.hpp"
#include "config/variable_scope.hpp"

namespace signgate::config {
namespace {

/// In the order of Condition::Kind.
Words when_words() { return {"always", "manual", "broker_lost"}; }

Condition read_test(const NodePtr& node, VariableScope& variables, int depth);

void finish_combination(Condition& when, const Section& section, VariableScope& variables,
                        int depth) {
  using enum Condition::Kind;
  constexpr int deepest = 8;
  const char* key = section.has("all") ? "all" : section.has("any") ? "any" : "not";
  when.kind = section.has("all") ? all : section.has("any") ? any : negation;
  for (const Key& other : when.keys()) {
    if (section.has(other.name) && other.name != key && !other.name.ends_with("_delay"))
      section.error(other.name, "{} cannot stand beside '{}'; move it into one of its conditions",
                    other.name, key);
  }
  const std::vector<NodePtr> parts = section.list(key);
  if (parts.empty() || (when.kind == negation && parts.size() > 1)) {
    section.error(key, "{} takes {}", key,
                  when.kind == negation ? "one condition" : "a list of conditions");
  } else if (depth == deepest) {
    section.error(key, "conditions may be nested {} deep", deepest);
  } else {
    for (const NodePtr& part : parts) when.parts.push_back(read_test(part, variables, depth + 1));
  }
}

void finish_period(Condition& when, const Section& section, VariableScope& variables) {
  const std::vector<Schedule>& schedules = variables.plant().schedules;
  const auto period =
      section.diagnostics().checked(section.at("schedule"), find_period(schedules, when.schedule));
  if (period && period->is_break && schedules[period->schedule].breaks.empty())
    section.warn("schedule", "that schedule has no breaks");
  if (when.bit || when.has_bounds() || !when.equals.empty())
    section.error("", "a schedule takes no test; for one shift, test the variable {}.number",
                  when.schedule);
  when.kind = Condition::Kind::schedule;
}

Condition read_test(const NodePtr& node, VariableScope& variables, int depth) {
  Diagnostics& diagnostics = variables.diagnostics();
  Condition when;
  const Section section(node, when.keys(), "when", diagnostics);
  if (section.count_given({"all", "any", "not"}) > 0) {
    finish_combination(when, section, variables, depth);
    return when;
  }
  finish_comparison(when, section);
  warn_of_named_levels(when.source, diagnostics);
  warn_of_vanishing_item(when.source, diagnostics);
  if (section.count_given(Source::ways() + Words{"variable", "expr", "schedule", "alarms"}) == 0 &&
      node->kind != Node::Kind::scalar)
    section.error("",
                  "when needs a 'topic', 'from', 'sparkplug', 'variable', 'expr', 'schedule' or "
                  "'alarms' to watch");
  when.alarms = read_alarm_filter(section, variables.plant());
  if (when.alarms) when.kind = Condition::Kind::alarms;
  if (when.alarms && (when.bit || when.has_bounds() || !when.equals.empty()))
    section.error("", "alarms takes no test; for their number, test a variable with 'count'");
  if (section.is_valid("schedule")) finish_period(when, section, variables);
  if (const auto formula = read_formula(section, variables)) {
    when.kind = Condition::Kind::variable;
    when.unnamed = std::make_shared<const Variable>(Variable{
        .name = formula->text(variables.own()), .computation = formula, .is_unnamed = true});
  }
  if (const auto name = section.text("variable")) {
    const auto index = variables.find(*name, section.at("variable"));
    when.kind = index ? Condition::Kind::variable : Condition::Kind::manual;
    when.variable = index.value_or(0);
  } else if (when.missing) {
    section.error("missing", "missing needs a 'variable' beside it");
  }
  return when;
}

}  // namespace

bool Condition::passes(double number, bool held) const {
  if (!has_bounds()) return number != 0;
  const auto moved = [&](double bound, int outwards) {
    return held && deadband > 0 ? to_fifteen_digits(bound + outwards * deadband) : bound;
  };
  return (!above || number > moved(*above, -1)) && (!at_least || number >= moved(*at_least, -1)) &&
         (!below || number < moved(*below, 1)) && (!at_most || number <= moved(*at_most, 1));
}

std::string describe_test(const Condition& when) {
  std::string text;
  if (when.bit) text += fmt::format(" bit {}", *when.bit);
  if (!when.equals.empty()) text += " equals " + join(when.equals, " or ");
  if (when.above) text += " above " + format_number(*when.above);
  if (when.at_least) text += " at least " + format_number(*when.at_least);
  if (when.below) text += " below " + format_number(*when.below);
  if (when.at_most) text += " at most " + format_number(*when.at_most);
  if (when.missing) text += " is missing";
  if (when.deadband > 0) text += ", deadband " + format_number(when.deadband);
  if (when.delays.on > 0s) text += ", for " + format_duration(when.delays.on);
  if (when.delays.off > 0s) text += ", and " + format_duration(when.delays.off) + " longer";
  return text;
}

std::string subject_of(const Condition& when, const Variables& variables) {
  Words parts;
  for (const Condition& part : when.parts) parts.push_back("(" + clause_of(part, variables) + ")");
  switch (when.kind) {
    case Condition::Kind::variable:
      return when.unnamed ? when.unnamed->name : variables[when.variable].name;
    case Condition::Kind::source: return when.source.text();
    case Condition::Kind::schedule: return "in " + when.schedule;
    case Condition::Kind::alarms: return when.alarms->text();
    case Condition::Kind::negation: return "not " + join(parts);
    default: return join(parts, when.kind == Condition::Kind::all ? " and " : " or ");
  }
}

std::string clause_of(const Condition& when, const Variables& variables) {
  return subject_of(when, variables) + describe_test(when);
}

std::string describe(const Condition& when, const Variables& variables) {
  using enum Condition::Kind;
  if (when.kind == always) return "always";
  if (when.kind == manual) return "when raised";
  if (when.kind == broker_lost) return "when the broker is lost";
  return "when " + clause_of(when, variables);
}

void for_each_source(const Condition& when, const std::function<void(const Source&)>& visit) {
  visit(when.unnamed ? when.unnamed->source : when.source);
  for (const Condition& part : when.parts) for_each_source(part, visit);
}

void for_each_alarm_filter(const Condition& when,
                           const std::function<void(const AlarmFilter&)>& visit) {
  if (when.alarms) visit(*when.alarms);
  for (const Condition& part : when.parts) for_each_alarm_filter(part, visit);
}

void for_each_variable(const Condition& when, const std::function<void(std::size_t)>& visit) {
  if (when.unnamed) {
    for_each_input(*when.unnamed, visit);
  } else if (when.kind == Condition::Kind::variable) {
    visit(when.variable);
  }
  for (const Condition& part : when.parts) for_each_variable(part, visit);
}

Keys Delays::keys() {
  return {
      {on, duration("on_delay", "how long it must be true before it counts", 0s, 24h * 30)},
      {off, duration("off_delay", "how long it still counts after it has ended", 0s, 24h * 30)}};
}

Keys Condition::test_keys() {
  return {
      {equals, param::text("equals", "active while the value is this, or one of these").list(256)},
      {above, number("above", "active while the value is greater")},
      {at_least, number("at_least", "active while the value is this or greater")},
      {below, number("below", "active while the value is less")},
      {at_most, number("at_most", "active while the value is this or less")}};
}

Keys Condition::keys() {
  const Shape conditions = shape::one_or_list(Condition::shape());
  return source.keys(&bit) + delays.keys() + test_keys() + keys_of<AlarmFilter>() +
         Keys{
             param::text("variable", "one of the device's or the plant's variables"),
             param::text("expr", "arithmetic on variables; active while it is true"),
             {schedule, param::text("schedule",
                                    "active during its shifts, or with .break during its breaks")},
             {deadband,
              number("deadband", "how far back past its bound the value must go to end it")},
             {missing, boolean("missing", "active while the variable has no good value")},
             nested("all", "active while all of these conditions are", conditions),
             nested("any", "active while any of these conditions is", conditions),
             nested("not", "active while this condition is not", conditions),
         };
}

Shape Condition::shape() { return shape::of<Condition>("condition"); }

Shape when_shape() {
  return shape::either({{.kind = Shape::Kind::words, .words = when_words()},
                        {.name = "parameter"},
                        Condition::shape()});
}

void check_equals(const Words& values, const Section& section) {
  if (section.has("equals") && section.list("equals").empty())
    section.error("equals", "equals has no value; give it one, or a list");
  for (const std::string& value : values) {
    const std::size_t dots = value.find("..");
    if (dots != std::string::npos && read_number(value.substr(0, dots)))
      section.warn("equals",
                   "equals takes no range such as {}; list its values, or use at_least and at_most",
                   quote(value));
  }
}

std::optional<TestFault> fault_in_test(const Condition& when) {
  if ((when.equals.empty() ? 0 : 1) + (when.missing ? 1 : 0) + (when.has_bounds() ? 1 : 0) > 1)
    return TestFault{"", "it takes one test: equals, missing, or a lower and an upper bound"};
  const auto is_bit = [](const std::string& value) { return is_one_of({"0", "1"}, value); };
  if (when.bit && (when.has_bounds() || when.missing || !std::ranges::all_of(when.equals, is_bit)))
    return TestFault{"bit", "a bit is 1 or 0; leave the test out, or give 'equals: 0'"};
  if ((when.above && when.at_least) || (when.below && when.at_most))
    return TestFault{"", "give one of above and at_least, and one of below and at_most"};
  const auto lowest = when.above ? when.above : when.at_least;
  const auto highest = when.below ? when.below : when.at_most;
  if (lowest && highest && (when.at_least && when.at_most ? lowest > highest : lowest >= highest))
    return TestFault{
        "",
        fmt::format("no value is both {} {} and {} {}; for the two ends, use 'any' or two messages",
                    when.above ? "above" : "at least", *lowest, when.below ? "below" : "at most",
                    *highest)};
  if (when.deadband < 0 || (when.deadband > 0 && !when.has_bounds()))
    return TestFault{"deadband",
                     "deadband is a number from 0 up, beside above, at_least, below or at_most"};
  return std::nullopt;
}

void check_test(const Condition& when, const Section& section) {
  check_equals(when.equals, section);
  if (const auto fault = fault_in_test(when)) section.error(fault->key, "{}", fault->text);
}

void finish_comparison(Condition& when, const Section& section) {
  when.kind = Condition::Kind::source;
  finish_source(when.source, section);
  check_test(when, section);
}

Condition read_condition(const NodePtr& node, VariableScope& variables) {
  if (!node) return {};
  if (node->kind == Node::Kind::mapping) return read_test(node, variables, 0);
  const Words words = when_words();
  const auto index = index_of(words, lower(node->scalar));
  if (!index)
    variables.diagnostics().error(
        node->at,
        "when must be a condition such as {{topic: ...}}, {{expr: ...}} or {{all: "
        "[...]}}, or a word; {}",
        suggest(node->scalar, words));
  return {.kind = static_cast<Condition::Kind>(index.value_or(0))};
}

}  // namespace signgate::config
