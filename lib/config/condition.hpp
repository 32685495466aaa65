#pragma once

#include <memory>

#include "config/source.hpp"

namespace signgate::config {

struct AlarmFilter;
struct Variable;
class Variables;

struct Delays {
  Duration on{};
  Duration off{};

  Keys keys();
  bool any() const { return on > 0s || off > 0s; }
};

/// A `when`, as plain data.
struct Condition {
  /// The first three are written as words, and the rest as mappings.
  enum class Kind {
    always,
    manual,
    broker_lost,
    variable,
    source,
    schedule,
    alarms,
    all,
    any,
    negation
  };

  Kind kind = Kind::always;
  std::size_t variable = 0;                 // its place among those of the device or the plant
  std::shared_ptr<const Variable> unnamed;  // in place of that, as for `expr`
  Source source;
  std::string schedule;  // "shift" or "shift.break"
  std::shared_ptr<const AlarmFilter> alarms;
  std::optional<int> bit;
  Words equals;  // any of these
  std::optional<double> above;
  std::optional<double> at_least;
  std::optional<double> below;
  std::optional<double> at_most;
  double deadband = 0;
  bool missing = false;  // true while the variable shows its placeholder
  Delays delays;
  std::vector<Condition> parts;  // of all, any and not

  Keys keys();
  /// `equals` and the bounds.
  Keys test_keys();
  static Shape shape();

  bool has_bounds() const { return above || at_least || below || at_most; }
  /// Whether a number is within its bounds, or is not zero if it has none. While the condition is
  /// `held`, the deadband widens the bounds.
  bool passes(double number, bool held) const;
  bool tests_values() const { return kind >= Kind::variable; }
};

/// In words: "when oven above 240". The variables are those of its device, or of the plant.
std::string describe(const Condition& when, const Variables& variables);
/// Without the "when".
std::string clause_of(const Condition& when, const Variables& variables);
/// Only what it tests: "oven".
std::string subject_of(const Condition& when, const Variables& variables);
/// Only the test: " above 240".
std::string describe_test(const Condition& when);

void for_each_source(const Condition& when, const std::function<void(const Source&)>& visit);
void for_each_alarm_filter(const Condition& when,
                           const std::function<void(const AlarmFilter&)>& visit);
/// The places of the variables that it rests on.
void for_each_variable(const Condition& when, const std::function<void(std::size_t)>& visit);

/// For the JSON Schema: a condition, or one of the words.
Shape when_shape();

/// A message's `when`; null stands for always.
Condition read_condition(const NodePtr& node, VariableScope& variables);

/// The same as finish_source(), for a test of a source's value.
void finish_comparison(Condition& when, const Section& section);

struct TestFault {
  std::string_view key;  // empty if it is not of one key
  std::string text;
};
/// Among its bit, `equals`, bounds and deadband.
std::optional<TestFault> fault_in_test(const Condition& when);
void check_test(const Condition& when, const Section& section);

void check_equals(const Words& values, const Section& section);

}  // namespace signgate::config
