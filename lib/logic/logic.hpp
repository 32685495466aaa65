#pragma once

#include <boost/core/noncopyable.hpp>
#include <deque>
#include <queue>

#include "config/plant.hpp"
#include "logic/alarm_button.hpp"
#include "logic/alarm_selection.hpp"
#include "logic/computed_variable.hpp"
#include "logic/item_list.hpp"
#include "logic/online_test.hpp"
#include "logic/output.hpp"
#include "logic/signals.hpp"
#include "logic/source_variable.hpp"
#include "logic/table_monitor.hpp"
#include "logic/tallies.hpp"
#include "logic/timetable.hpp"
#include "logic/value_condition.hpp"

namespace signgate::logic {

/// All that the logic knows of the past. It outlives reloads, and through the store, restarts.
struct Memory {
  explicit Memory(const Timekeeper& clock) : clock(clock), alarms(clock) {}

  const Timekeeper& clock;
  Signals signals;
  Latches latches;
  Tallies tallies;
  AlarmList alarms;

  std::array<Records*, 3> records() { return {&latches, &tallies, &alarms}; }
};

/// A source, and all that depends on it.
struct Consumers {
  Source* source = nullptr;
  const config::Source* config = nullptr;  // null for a `set/` input
  std::vector<SourceVariable*> variables;
  ComputedVariable* computed = nullptr;  // whose `set/` input it is
  std::vector<SourceCondition*> conditions;
  std::vector<TableMonitor::SourceMonitor*> feeds;
  std::vector<AlarmButton*> buttons;
  std::vector<ItemList*> lists;
  const OnlineTest* online = nullptr;
  std::vector<const Consumers*> guarded;  // those for which it is the `online`
  bool takes_lists = false;               // of words or truths, for the bits of a table
  bool decides_condition = false;         // by itself, or through a variable
  /// If no variable needs each reading: the strictest way in which one of them reads it.
  std::optional<ReadAs> may_batch_as;

  void report(const Error& error) const;
};

/// The variables and conditions of one device, or the variables of the plant.
struct Scope {
  std::vector<Variable*> variables;          // in the order of its entry
  std::vector<Condition*> conditions;        // for each message; null for one that tests no value
  std::vector<Condition*> alarm_conditions;  // the same for those with `each`
  std::vector<ItemList*> lists;              // for each of those; null for one of alarm tables
};

/// The variables, conditions and alarm tables of one plant file, as a function of the signals and
/// the time. It sees every reading, and knows no sign and no broker.
///
/// A reading updates its signal, and at once what tests that signal. Whatever is computed from
/// several values waits for settle(), so that it never sees half a message. The logic is made
/// afresh at each reload: all that it knows of the past is in the Memory.
class Logic : boost::noncopyable {
 public:
  /// `plant` and `devices` must outlive it. It sets the sources of `memory.signals`.
  Logic(Memory& memory, const config::Plant& plant,
        const std::vector<const config::Device*>& devices, TimePoint now);

  /// By a device's place in the list that it was made from.
  const Scope& scope(std::size_t device) const { return scopes_.at(device); }
  const Scope& plant_scope() const { return plant_scope_; }
  Variable* plant_variable(std::string_view name) const { return value_at(plant_variables_, name); }

  const Timekeeper& clock() const { return clock_; }
  const AlarmList& alarms() const { return alarms_; }
  std::deque<Output>& outputs() { return outputs_; }
  const std::vector<config::Schedule>& schedules() const { return schedules_; }
  const Timetable& timetable(std::size_t schedule) const { return timetables_.at(schedule); }

  const std::map<SourceId, Consumers>& inputs() const { return inputs_; }
  const Consumers* find(const SourceId& id) const;
  /// The `set/` input of a device's own variable, or of one of the plant's.
  const Consumers* find_set_input(std::string_view owner, std::string_view variable) const {
    return value_at(set_inputs_, {owner, variable});
  }

  /// What cannot be used is reported to the observers, and changes nothing.
  void take(const Consumers& input, const Reading& reading, const Event& event, TimePoint now);
  /// Reports a message that gives no reading.
  void refuse(const Consumers& input, const Error& error, const Event& event, TimePoint now);
  /// Whether an alarm or a condition would come on, if that signal took the reading.
  static bool would_raise(const Consumers& input, std::string_view name, const Reading& reading);
  /// No condition is true on this topic any more, until it speaks again.
  void withdraw(const Consumers& input, const std::string& topic, TimePoint now);
  /// Call it when all the readings of one message have been taken.
  void settle(TimePoint now);
  /// Where many signs do no more than show or test a source, their variables follow it only here,
  /// so that a message costs the same however many they are. advance() calls it.
  void catch_up(TimePoint now);

  /// Another reading than its last may be the later one, so the signal is no longer verified.
  void dispute(const Consumers& input, std::string_view name, TimePoint now);
  /// Messages may have been missed: all, or only those that the broker does not keep.
  void note_gap(bool durable_too);
  /// Whether the broker replays nothing for a wildcard, which then may lack a topic that is silent.
  void doubt_wildcards(bool doubted);

  /// While it is, silence says nothing of the plant.
  void set_broker_lost(bool lost) {
    is_broker_lost_ = lost;
    updates_.mark_all_dirty();
  }
  bool is_broker_lost() const { return is_broker_lost_; }
  void clock_was_set(const ClockSetting& setting, TimePoint now);

  /// Does what time alone brings about: stale values, delays, schedules and timers.
  void advance(TimePoint now);
  TimePoint due() const;

 private:
  friend class Builder;
  using Expiry = std::pair<TimePoint, SourceVariable*>;
  struct Batch {
    Signal* last = nullptr;
    std::size_t readings = 0;
  };

  bool follow_in_variables(const Consumers& input, const Signals::Taken& taken, const Event& event,
                           TimePoint now);
  bool follow_in_tables(const Consumers& input, const Signals::Taken& taken, const Event& event,
                        TimePoint now);
  bool after_change(SourceVariable& variable, TimePoint now);
  void follow_again(const Consumers& input, const Signal& signal, TimePoint now);
  bool follow_as_online(const Consumers& input, const Signal& status, TimePoint now);
  void make_room(const Source& needy, TimePoint now);
  void pass_on_alarms();

  const Timekeeper& clock_;
  Tallies& tallies_;
  const std::vector<config::Schedule>& schedules_;
  Signals& signals_;
  Latches& latches_;
  AlarmList& alarms_;
  std::map<SourceId, Consumers> inputs_;
  std::map<const Consumers*, Batch> batches_;
  UpdateQueue updates_;
  std::deque<Timetable> timetables_;
  std::deque<SourceVariable> variables_;
  std::vector<std::unique_ptr<ComputedVariable>> computed_variables_;
  std::deque<VariableCondition> variable_conditions_;
  std::deque<SourceCondition> source_conditions_;
  std::vector<std::unique_ptr<Condition>> derived_conditions_;
  std::deque<TableMonitor> tables_;
  std::deque<AlarmButton> buttons_;
  std::deque<OnlineTest> online_tests_;
  std::deque<ItemList> lists_;
  std::deque<Output> outputs_;
  std::deque<AlarmSelection> selections_;
  std::uint64_t alarms_revision_ = 0;  // that those have followed
  std::uint64_t messages_ = 0;
  Scope plant_scope_;
  std::map<std::string_view, Variable*> plant_variables_;
  std::vector<Scope> scopes_;
  std::map<std::pair<std::string_view, std::string_view>, const Consumers*> set_inputs_;
  std::priority_queue<Expiry, std::vector<Expiry>, std::greater<>> expiries_;
  TimePoint next_eviction_ = long_ago;
  bool is_broker_lost_ = false;
};

}  // namespace signgate::logic
