#pragma once

#include "config/computation.hpp"
#include "logic/logic.hpp"
#include "logic/trigger.hpp"

namespace signgate::logic {

/// Makes the parts of the logic from a plant file, each after those that it depends on.
class Builder {
 public:
  Builder(Logic& logic, TimePoint now) : logic_(logic), now_(now) {}

  void build(const config::Plant& plant, const std::vector<const config::Device*>& devices);

  // For a computed variable to get its inputs.
  Variable& variable_at(std::size_t place);
  Variable& add_variable(const config::Variable& config);
  Condition* add_condition(const config::Condition& when, const std::string& place);
  std::optional<Trigger> make_trigger(const std::optional<config::Trigger>& config,
                                      const std::string& place);
  const Timetable& timetable_named(std::string_view schedule) const;
  /// It marks `owner` dirty.
  const AlarmSelection& select(const config::AlarmFilter& filter, Derived& owner) {
    return logic_.selections_.emplace_back(filter, logic_.alarms_, owner);
  }
  Consumers& set_input_of(const config::Variable& variable);
  /// Where one of its keys stands in the plant file: "sign/made reset".
  std::string place_of(const config::Variable& variable, std::string_view key) const;
  Tallies& tallies() { return logic_.tallies_; }
  const Logic& logic() const { return logic_; }
  UpdateQueue& updates() { return logic_.updates_; }

 private:
  void add_variables(std::string_view owner, const config::Variables& entries, Scope& scope);
  Consumers& consumers_of(const config::Source& source);

  Variable& subject_of(const config::Condition& when);
  Condition* add_test(const config::Condition& when, const std::string& place);
  ItemList& add_list(const config::ItemList& config);
  void add_output(const config::Output& config);
  void add_stations(Output& output, const std::vector<config::AlarmTable>& tables);
  void add_tables(const std::vector<config::AlarmTable>& tables,
                  const std::vector<const config::Device*>& devices);
  void add_text_variables(const config::AlarmTable& table, AlarmTexts& texts,
                          const std::vector<const config::Device*>& devices);

  Logic& logic_;
  TimePoint now_;
  // The device or the plant whose parts are being made.
  std::string_view owner_;
  const config::Variables* entries_ = nullptr;
  Scope* scope_ = nullptr;
  std::map<std::pair<const void*, std::string>, Condition*> tests_;  // by subject and test
  std::map<std::string_view, Variable*> figures_;                    // all signs share them
  std::map<const config::AlarmSource*, const TableMonitor::SourceMonitor*> monitors_;
};

}  // namespace signgate::logic
