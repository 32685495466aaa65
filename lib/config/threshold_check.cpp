#include "config/threshold_check.hpp"

#include <cmath>
#include <set>

#include "base/scalar.hpp"

namespace signgate::config {
namespace {

/// The part of a message's condition that looks at one value.
struct ValueTest {
  const Message* message;
  std::function<bool(double)> can_pass;
};

struct TestsOfValue {
  std::vector<ValueTest> tests;
  std::set<double> limits;  // that a test may leave out
};

using TestsBySubject = std::map<std::string, TestsOfValue>;

void collect_tests(const Condition& when, bool is_negated, const Message& message,
                   const Device& device, TestsBySubject& by_subject) {
  for (const Condition& part : when.parts)
    collect_tests(part, is_negated != (when.kind == Condition::Kind::negation), message, device,
                  by_subject);
  const Formula* formula = when.unnamed ? when.unnamed->computed_as<Formula>() : nullptr;
  if (when.has_bounds() || !when.equals.empty()) {
    TestsOfValue& value = by_subject[subject_of(when, device.variables)];
    for (const auto& limit : {when.above, when.at_least, when.below, when.at_most}) {
      if (limit) value.limits.insert(*limit);
    }
    value.tests.push_back(
        {&message, [&when, is_negated](double number) {
           return is_negated != (when.has_bounds() ? when.passes(number, !is_negated)
                                                   : is_one_of(when.equals, format_number(number)));
         }});
  } else if (formula != nullptr && formula->inputs.size() == 1) {
    TestsOfValue& value = by_subject[formula->expression.names().front()];
    for (const double limit : formula->expression.numbers()) value.limits.insert({limit, -limit});
    value.tests.push_back({&message, [formula, is_negated](double number) {
                             const auto result = formula->expression.evaluate({&number, 1});
                             return result && is_negated != (*result != 0);
                           }});
  }
}

void check_limit(double limit, const std::vector<ValueTest>& tests, Diagnostics& diagnostics) {
  const auto passes_at_limit = [&](const ValueTest& test) { return test.can_pass(limit); };
  if (std::any_of(tests.begin(), tests.end(), passes_at_limit)) return;
  const auto only_beside = [&](double step) {
    return std::find_if(tests.begin(), tests.end(), [&](const ValueTest& test) {
      return test.can_pass(limit + step) && !test.can_pass(limit - step);
    });
  };
  const double step = std::max(std::abs(limit), 1.0) * 1e-9;
  const auto upper = only_beside(step);
  const auto lower = only_beside(-step);
  if (upper == tests.end() || lower == tests.end() || upper->message == lower->message) return;
  diagnostics.warn(upper->message->at,
                   "at exactly {}, neither {} nor {} is active; to include it, write at_least "
                   "for above, at_most for below, or >= or <= in an expr",
                   format_number(limit), quote(upper->message->name), quote(lower->message->name));
}

}  // namespace

void check_thresholds(const Device& device, Diagnostics& diagnostics) {
  TestsBySubject by_subject;
  for (const Message& message : device.messages)
    collect_tests(message.when, false, message, device, by_subject);
  for (const auto& [subject, value] : by_subject) {
    for (const double limit : value.limits) check_limit(limit, value.tests, diagnostics);
  }
}

}  // namespace signgate::config
