#include "config/condition.hpp"

#include "base/scalar.hpp"
#include "config/variable.hpp"

namespace signgate::config {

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

void for_each_variable(const Condition& when, const std::function<void(std::size_t)>& visit) {
  if (when.unnamed) {
    for_each_input(*when.unnamed, visit);
  } else if (when.kind == Condition::Kind::variable) {
    visit(when.variable);
  }
  for (const Condition& part : when.parts) for_each_variable(part, visit);
}

}  // namespace signgate::config
