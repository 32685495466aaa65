#pragma once

#include "logic/logic.hpp"
#include "logic/trigger.hpp"

namespace signgate::logic {

/// Makes the parts of the logic from a plant file, each after those that it depends on.
class Logic::Builder {
 public:
  Builder(Logic& logic, TimePoint now) : logic_(logic), now_(now) {}

  void build(const config::Plant& plant, const std::vector<const config::Device*>& devices);

 private:
  /// A device or the plant, whose variables are being made.
  struct Owner {
    std::string_view name;
    const std::vector<config::Variable>& entries;
    Scope& scope;
  };

  Consumers& consumers_of(const SourceId& id, const config::Source* config);
  const Timetable& timetable_of(std::string_view period) const;

  void add_variables(const Owner& owner);
  Variable& variable_at(std::size_t place, const Owner& owner);
  Variable& add_variable(const config::Variable& config, const Owner& owner);
  Variable& add_computed(const config::Variable& config, const Owner& owner);
  std::unique_ptr<ComputedVariable> make_timer(const config::Variable& config,
                                               const std::string& key, const Owner& owner);
  std::optional<Trigger> make_trigger(const std::optional<config::Trigger>& config,
                                      const std::string& key, const Owner& owner);
  Variable& subject_of(const config::Condition& when, const Owner& owner);

  Condition* add_condition(const config::Condition& when, const std::string& key,
                           const Owner& owner);
  Condition* add_test(const config::Condition& when, const std::string& key, const Owner& owner);
  void add_tables(const std::vector<config::AlarmTable>& tables);

  Logic& logic_;
  TimePoint now_;
  std::map<std::pair<const void*, std::string>, Condition*> tests_;  // by subject and test
  std::map<std::string_view, Variable*> figures_;
};

}  // namespace signgate::logic
