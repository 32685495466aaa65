#include "logic/logic_builder.hpp"

#include <cassert>

#include "logic/computations.hpp"
#include "logic/derived_condition.hpp"

namespace signgate::logic {
namespace {

using When = config::Condition::Kind;

std::set<SourceId> sources_of(const config::Plant& plant,
                              const std::vector<const config::Device*>& devices) {
  std::set<SourceId> ids;
  const auto add = [&](const config::Source& source) {
    if (auto id = SourceId::of(source)) ids.insert(std::move(*id));
    if (const auto& online = source.decoding().online) ids.insert(*SourceId::of(online->source));
  };
  const auto add_inputs = [&](std::string_view owner, const auto& variables) {
    for (const config::Variable& variable : variables) {
      if (variables.declares(variable) && variable.can_be_set())
        ids.insert(SourceId::input_of(owner, variable));
    }
  };
  add_inputs(config::plant_target, plant.variables);
  for_each_source(plant, add);
  for (const config::Device* device : devices) {
    add_inputs(device->name, device->variables);
    for_each_source(*device, add);
  }
  return ids;
}

std::optional<ReadAs> batched_reading_of(const Consumers& input) {
  ReadAs strictest = ReadAs::text;
  for (const Variable* variable : input.variables) {
    if (variable->needs_each_reading()) return std::nullopt;
    // What is read as a duration or a time is read as a number too.
    const ReadAs own = variable->read_as();
    strictest = std::max(strictest, own > ReadAs::whole ? ReadAs::number : own);
  }
  return strictest;
}

}  // namespace

void Builder::build(const config::Plant& plant, const std::vector<const config::Device*>& devices) {
  logic_.signals_.follow(sources_of(plant, devices));
  logic_.latches_.release_all();
  logic_.tallies_.release_all();
  add_variables(config::plant_target, plant.variables, logic_.plant_scope_);
  for (Variable* variable : logic_.plant_scope_.variables)
    logic_.plant_variables_[variable->config().name] = variable;
  for (const config::Output& output : plant.outputs) add_output(output);
  logic_.scopes_.resize(devices.size());
  for (std::size_t index = 0; index < devices.size(); ++index) {
    const config::Device& device = *devices[index];
    add_variables(device.name, device.variables, logic_.scopes_[index]);
    for (const config::Message& message : device.messages)
      scope_->conditions.push_back(add_condition(message.when, device.name + "/" + message.name));
    for (const config::AlarmMessage& message : device.alarm_messages) {
      scope_->alarm_conditions.push_back(
          add_condition(message.when, device.name + "/" + message.name));
      scope_->lists.push_back(message.list ? &add_list(*message.list) : nullptr);
    }
  }
  add_tables(plant.alarms, devices);
  for (Output& output : logic_.outputs_) add_stations(output, plant.alarms);

  for (auto& [id, input] : logic_.inputs_) {
    input.decides_condition = !input.conditions.empty() || !input.feeds.empty() ||
                              !input.buttons.empty() || !input.lists.empty() ||
                              !input.guarded.empty() ||
                              std::ranges::any_of(input.variables, &Variable::is_decisive);
    input.may_batch_as = batched_reading_of(input);
  }
}

Consumers& Builder::consumers_of(const config::Source& source) {
  const std::optional<SourceId> id = SourceId::of(source);
  assert(id);
  const auto [entry, is_new] =
      logic_.inputs_.try_emplace(*id, Consumers{&logic_.signals_.at(*id), &source});
  Consumers& input = entry->second;
  if (!is_new) return input;
  if (const auto& online = source.decoding().online) {
    Consumers& status = consumers_of(online->source);
    status.guarded.push_back(&input);
    input.online = &logic_.online_tests_.emplace_back(*online, *status.source, *input.source);
  }
  if (!source.own_decoding) return input;
  for (Signal* signal : Signals::matching(*input.source, id->name))
    logic_.signals_.set_offline(*input.source, *signal,
                                input.online != nullptr && input.online->is_offline(*signal));
  return input;
}

Consumers& Builder::set_input_of(const config::Variable& variable) {
  const SourceId id = SourceId::input_of(owner_, variable);
  Consumers& input =
      logic_.inputs_.try_emplace(id, Consumers{&logic_.signals_.at(id)}).first->second;
  logic_.set_inputs_[{owner_, variable.name}] = &input;
  return input;
}

const Timetable& Builder::timetable_named(std::string_view schedule) const {
  const auto index = index_named(logic_.schedules_, schedule);
  assert(index);
  return logic_.timetable(*index);
}

std::string Builder::place_of(const config::Variable& variable, std::string_view key) const {
  return fmt::format("{}/{} {}", owner_, variable.name, key);
}

void Builder::add_variables(std::string_view owner, const config::Variables& entries,
                            Scope& scope) {
  owner_ = owner;
  entries_ = &entries;
  scope_ = &scope;
  scope.variables.resize(entries.size());
  for (std::size_t place = 0; place < entries.size(); ++place) variable_at(place);
}

Variable& Builder::variable_at(std::size_t place) {
  const config::Variable& entry = (*entries_)[place];
  Variable*& variable = scope_->variables[place];
  if (variable != nullptr) return *variable;
  if (!entries_->declares(entry)) {
    variable = logic_.plant_variable(entry.name);
  } else if (entry.computed_as<config::ShiftFigure>() != nullptr) {
    if (!figures_.contains(entry.name)) figures_[entry.name] = &add_variable(entry);
    variable = figures_[entry.name];
  } else {
    variable = &add_variable(entry);
  }
  assert(variable != nullptr);
  return *variable;
}

Variable& Builder::add_variable(const config::Variable& config) {
  for (const ComputedKind* kind : computed_kinds) {
    std::unique_ptr<ComputedVariable> computed = kind->make(config, *this);
    if (!computed) continue;
    computed->join_queue();
    return *logic_.computed_variables_.emplace_back(std::move(computed));
  }
  assert(!config.computation);
  Consumers* set = config.is_unnamed ? nullptr : &set_input_of(config);
  Consumers* fed = config.source.empty() ? nullptr : &consumers_of(config.source);
  SourceVariable& variable =
      logic_.variables_.emplace_back(config, logic_.clock_, fed != nullptr ? fed->source : nullptr,
                                     set != nullptr ? set->source : nullptr);
  for (Consumers* input : {set, fed}) {
    if (input != nullptr) input->variables.push_back(&variable);
  }
  return variable;
}

std::optional<Trigger> Builder::make_trigger(const std::optional<config::Trigger>& config,
                                             const std::string& place) {
  if (!config) return std::nullopt;
  const config::Condition& when = config->when;
  if (config->kind == config::Trigger::Kind::change) {
    Variable& subject = subject_of(when);
    return Trigger(&subject, id_of_value(subject.config()));
  }
  if (config->kind == config::Trigger::Kind::shift)
    return Trigger(&timetable_named(when.schedule), id_of_trigger(when, *entries_));
  return Trigger(add_condition(when, place), id_of_trigger(when, *entries_));
}

Variable& Builder::subject_of(const config::Condition& when) {
  return when.unnamed ? add_variable(*when.unnamed) : variable_at(when.variable);
}

Condition* Builder::add_condition(const config::Condition& when, const std::string& place) {
  if (!when.tests_values()) return nullptr;
  if (when.kind == When::variable || when.kind == When::source) return add_test(when, place);
  std::vector<Condition*> parts;
  parts.reserve(when.parts.size());
  for (const config::Condition& part : when.parts)
    parts.push_back(add_condition(part, fmt::format("{}/{}", place, parts.size())));
  std::unique_ptr<Condition> condition;
  if (when.kind == When::schedule) {
    const auto period = find_period(logic_.schedules_, when.schedule);
    assert(period);
    condition = std::make_unique<ScheduleCondition>(logic_.timetable(period->schedule),
                                                    period->is_break, logic_.updates_);
  } else if (when.kind == When::alarms) {
    const auto select_for = [&](Derived& owner) -> const AlarmSelection& {
      return select(*when.alarms, owner);
    };
    condition = std::make_unique<AlarmCondition>(select_for, logic_.updates_);
  } else {
    condition = std::make_unique<Combination>(when.kind, std::move(parts), logic_.updates_);
  }
  if (when.delays.any())
    condition->attach_latch(logic_.latches_, id_of_combination(place), when.delays, now_);
  return logic_.derived_conditions_.emplace_back(std::move(condition)).get();
}

Condition* Builder::add_test(const config::Condition& when, const std::string& place) {
  Variable* variable = when.kind == When::variable ? &subject_of(when) : nullptr;
  Consumers* input = variable == nullptr ? &consumers_of(when.source) : nullptr;
  const void* subject = variable != nullptr ? static_cast<const void*>(variable) : input;
  const bool is_computed = variable != nullptr && variable->config().computation;
  const bool has_past = when.deadband > 0 || when.delays.any() || is_computed;
  Condition*& condition =
      tests_[{subject, has_past ? place : dump(when.equals) + describe_test(when)}];
  if (condition != nullptr) return condition;
  const StoredId id = has_past ? id_of_test(place, when, *entries_) : StoredId();
  if (variable != nullptr) {
    VariableCondition& test = logic_.variable_conditions_.emplace_back(when, *variable);
    variable->add_condition(test);
    if (is_computed) test.set_known_latch(logic_.latches_.claim(id_of_known(id), now_));
    condition = &test;
  } else {
    input->conditions.push_back(&logic_.source_conditions_.emplace_back(when, *input->source));
    condition = input->conditions.back();
  }
  if (has_past) condition->attach_latch(logic_.latches_, id, when.delays, now_);
  return condition;
}

ItemList& Builder::add_list(const config::ItemList& config) {
  std::vector<Variable*> variables;
  variables.reserve(config.operands.size());
  for (const config::ItemList::Operand& operand : config.operands)
    variables.push_back(operand.field ? nullptr : &variable_at(operand.variable));
  Consumers& input = consumers_of(config.source);
  input.lists.push_back(
      &logic_.lists_.emplace_back(config, *input.source, std::move(variables), logic_.updates_));
  return *input.lists.back();
}

void Builder::add_output(const config::Output& config) {
  Condition* when =
      config.when ? add_condition(*config.when, "plant/outputs " + config.name) : nullptr;
  Variable* variable = config.variable ? &variable_at(*config.variable) : nullptr;
  logic_.outputs_.emplace_back(config, when, variable, logic_.alarms_);
}

void Builder::add_stations(Output& output, const std::vector<config::AlarmTable>& tables) {
  const config::Output& config = output.config();
  if (config.levels.empty() || !config.when) return;
  for_each_alarm_filter(*config.when, [&](const config::AlarmFilter& filter) {
    for (const config::AlarmTable& table : tables) {
      if (!contains(filter.tables, table.name)) continue;
      for (const config::AlarmSource& entry : table.sources)
        output.add_stations_of(table.name, *monitors_.at(&entry), entry.captures);
    }
  });
}

/// A name stands for the plant's variable, or else for that of the first sign which has one.
void Builder::add_text_variables(const config::AlarmTable& table, AlarmTexts& texts,
                                 const std::vector<const config::Device*>& devices) {
  for (const config::Variable& field : table.live_fields)
    logic_.plant_variables_[field.name] = &add_variable(field);
  for (const auto& [typed, name] : table.text_variables) {
    const Variable* variable = logic_.plant_variable(name);
    for (std::size_t index = 0; variable == nullptr && index < devices.size(); ++index) {
      if (const auto place = index_named(devices[index]->variables, name))
        variable = logic_.scopes_[index].variables[*place];
    }
    if (variable != nullptr) texts.add_variable(name, *variable);
  }
}

void Builder::add_tables(const std::vector<config::AlarmTable>& tables,
                         const std::vector<const config::Device*>& devices) {
  logic_.alarms_.follow(tables);
  for (const config::AlarmTable& table : tables) {
    // A sender that runs wild must not keep other tables' alarms off the signs.
    const bool leaves_room = table.is_sent() && tables.size() > 1;
    TableMonitor& monitor = logic_.tables_.emplace_back(
        table, logic_.alarms_, AlarmList::capacity / (leaves_room ? 2 : 1));
    add_text_variables(table, monitor.texts(), devices);
    for (const config::AlarmSource& entry : table.sources) {
      Consumers& input = consumers_of(entry.source);
      input.feeds.push_back(&monitor.add_source(entry, *input.source));
      monitors_[&entry] = input.feeds.back();
      input.takes_lists = input.takes_lists || !entry.bit_rows.empty();
    }
    for (const config::AlarmButton& button : table.buttons) {
      Consumers& input = consumers_of(button.press.source);
      Latch& held = logic_.latches_.claim(id_of_button(table, button), now_);
      input.buttons.push_back(
          &logic_.buttons_.emplace_back(button, table.name, *input.source, logic_.alarms_, held));
    }
    monitor.start(logic_.latches_, now_);
  }
  const auto has_cause = [&](const AlarmFacts& facts) {
    const auto table = index_named(tables, facts.table);
    return table && logic_.tables_[*table].holds(facts.id);
  };
  const auto has_row = [&](const AlarmFacts& facts) {
    const auto table = index_named(tables, facts.table);
    return table && tables[*table].may_give(facts.id);
  };
  logic_.alarms_.withdraw_unless(has_cause, has_row, now_);
}

}  // namespace signgate::logic
