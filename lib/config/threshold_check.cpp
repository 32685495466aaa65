#include <cmath>

#include "base/scalar.hpp"
#include "config/device.hpp"
#include "config/formula.hpp"

namespace signgate::config {
namespace {

/// What a condition asks of one value, whatever it asks of others.
struct ValueTest {
  std::function<bool(double)> passes;
  std::set<double> limits;
};

/// By the name of the value.
using ValueTests = std::map<std::string, ValueTest>;

/// A variable that only passes its source on is the same value as that.
std::string value_named(const Variable& variable) {
  const bool is_plain = !variable.of_plant && !variable.source.empty() && !variable.bit &&
                        variable.scaling.scale == 1 && variable.scaling.offset == 0;
  return is_plain ? variable.source.text() : variable.name;
}

ValueTests tests_of_formula(const Formula& formula, const Device& device) {
  if (formula.operands.size() != 1) return {};
  ValueTest test{[&formula](double number) {
    return formula.expression.evaluate({&number, 1}).value_or(0) != 0;
  }};
  for (const double limit : formula.expression.numbers()) test.limits.insert({limit, -limit});
  return {{value_named(device.variables[formula.operands.front()]), std::move(test)}};
}

ValueTests tests_of_comparison(const Condition& when, const Device& device) {
  const Formula* formula = when.unnamed ? when.unnamed->computed_as<Formula>() : nullptr;
  if (formula != nullptr && !when.has_bounds() && when.equals.empty())
    return tests_of_formula(*formula, device);
  if (when.bit || when.missing) return {};
  ValueTest test{[&when](double number) {
    return when.equals.empty() ? when.passes(number, false)
                               : is_one_of(when.equals, format_number(number));
  }};
  for (const auto& limit : {when.above, when.at_least, when.below, when.at_most}) {
    if (limit) test.limits.insert(*limit);
  }
  const bool is_named = when.kind == Condition::Kind::variable && !when.unnamed;
  return {
      {is_named ? value_named(device.variables[when.variable]) : subject_of(when, device.variables),
       std::move(test)}};
}

ValueTests tests_of(const Condition& when, const Device& device) {
  using Kind = Condition::Kind;
  if (when.kind == Kind::variable || when.kind == Kind::source)
    return tests_of_comparison(when, device);
  std::map<std::string, std::vector<ValueTest>> parts_by_value;
  for (const Condition& part : when.parts) {
    for (auto& [value, test] : tests_of(part, device))
      parts_by_value[value].push_back(std::move(test));
  }
  ValueTests tests;
  for (auto& entry : parts_by_value) {
    ValueTest& test = tests[entry.first];
    for (ValueTest& part : entry.second) test.limits.merge(part.limits);
    test.passes = [kind = when.kind, parts = std::move(entry.second)](double number) {
      const auto passes = [&](const ValueTest& part) { return part.passes(number); };
      if (kind == Kind::all) return std::ranges::all_of(parts, passes);
      return std::ranges::any_of(parts, passes) != (kind == Kind::negation);
    };
  }
  return tests;
}

struct MessageTest {
  const Message* message;
  ValueTest test;
};

void check_messages_on_one_value(const std::vector<MessageTest>& all, Diagnostics& diagnostics) {
  // The messages that begin just above a limit, and those that end just below it.
  std::map<double, const Message*> uppers;
  std::map<double, const Message*> lowers;
  for (const auto& [message, test] : all) {
    for (const double limit : test.limits) {
      const double step = std::max(std::abs(limit), 1.0) * 1e-9;
      const bool passes_above = test.passes(limit + step);
      if (passes_above != test.passes(limit - step) && !test.passes(limit))
        (passes_above ? uppers : lowers).emplace(limit, message);
    }
  }
  for (const auto& upper : uppers) {
    const auto lower = lowers.find(upper.first);
    const auto covers_limit = [&](const MessageTest& it) { return it.test.passes(upper.first); };
    if (lower == lowers.end() || std::ranges::any_of(all, covers_limit)) continue;
    diagnostics.warn(upper.second->at,
                     "at exactly {}, neither {} nor {} is active; to include it, write at_least "
                     "for above, at_most for below, or >= or <= in an expr",
                     format_number(upper.first), quote(upper.second->name),
                     quote(lower->second->name));
  }
}

}  // namespace

void check_thresholds(const Device& device, Diagnostics& diagnostics) {
  if (!diagnostics.ok()) return;
  std::map<std::string, std::vector<MessageTest>> by_value;
  for (const Message& message : device.messages) {
    for (auto& [value, test] : tests_of(message.when, device))
      by_value[value].push_back({&message, std::move(test)});
  }
  for (const auto& entry : by_value) check_messages_on_one_value(entry.second, diagnostics);
}

}  // namespace signgate::config
