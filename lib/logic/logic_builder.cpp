#include "logic/logic_builder.hpp"

#include "logic/combination.hpp"
#include "logic/formula.hpp"
#include "logic/rise.hpp"
#include "logic/schedule_condition.hpp"
#include "logic/timer.hpp"

namespace signgate::logic {
namespace {

using When = config::Condition::Kind;

std::set<SourceId> sources_of(const config::Plant& plant,
                              const std::vector<const config::Device*>& devices) {
  std::set<SourceId> ids;
  const auto add = [&](const config::Source& source) {
    if (auto id = SourceId::of(source)) ids.insert(std::move(*id));
  };
  const auto add_inputs = [&](std::string_view owner, const auto& variables) {
    for (const config::Variable& variable : variables) {
      if (!variable.of_plant && variable.can_be_set())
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

/// Differs once an edit of the plant file has made it another value.
std::string identity_of(const Variable& variable) {
  const config::Variable& config = variable.config();
  const auto* formula = config.computed_as<config::Formula>();
  if (formula == nullptr && config.source.text().empty()) return config.name;
  return fmt::format("{} {}",
                     formula != nullptr ? formula->expression.text() : config.source.text(),
                     config.bit.value_or(-1));
}

std::optional<ReadAs> batched_reading_of(const Consumers& input) {
  ReadAs strictest = ReadAs::text;
  for (const Variable* variable : input.variables) {
    if (variable->needs_each_reading()) return std::nullopt;
    strictest = std::max(strictest, variable->read_as());
  }
  return strictest;
}

}  // namespace

void Logic::Builder::build(const config::Plant& plant,
                           const std::vector<const config::Device*>& devices) {
  logic_.signals_.follow(sources_of(plant, devices));
  logic_.latches_.release_all();
  logic_.tallies_.release_all();
  add_variables({config::plant_target, plant.variables, logic_.plant_scope_});
  for (Variable* variable : logic_.plant_scope_.variables)
    logic_.plant_variables_[variable->config().name] = variable;
  for (const config::Device* device : devices) {
    const Owner owner{device->name, device->variables, logic_.scopes_.emplace_back()};
    add_variables(owner);
    const auto condition_of = [&](const auto& message) {
      return add_condition(message.when, device->name + "/" + message.name, owner);
    };
    for (const config::Message& message : device->messages)
      owner.scope.conditions.push_back(condition_of(message));
    for (const config::AlarmMessage& message : device->alarm_messages)
      owner.scope.alarm_conditions.push_back(condition_of(message));
  }
  add_tables(plant.alarms);
  logic_.latches_.drop_unclaimed();
  logic_.tallies_.drop_unclaimed();

  for (auto& [id, input] : logic_.inputs_) {
    input.decides_condition = !input.conditions.empty() || !input.feeds.empty() ||
                              !input.buttons.empty() ||
                              std::any_of(input.variables.begin(), input.variables.end(),
                                          std::mem_fn(&Variable::is_decisive));
    input.may_batch_as = batched_reading_of(input);
  }
}

Consumers& Logic::Builder::consumers_of(const SourceId& id, const config::Source* config) {
  return logic_.inputs_.try_emplace(id, Consumers{&logic_.signals_.at(id), config}).first->second;
}

const Timetable& Logic::Builder::timetable_of(std::string_view period) const {
  return logic_.timetable(find_period(logic_.schedules_, period).value().schedule);
}

void Logic::Builder::add_variables(const Owner& owner) {
  owner.scope.variables.resize(owner.entries.size());
  for (std::size_t place = 0; place < owner.entries.size(); ++place) variable_at(place, owner);
}

Variable& Logic::Builder::variable_at(std::size_t place, const Owner& owner) {
  const config::Variable& entry = owner.entries.at(place);
  Variable*& variable = owner.scope.variables[place];
  if (variable == nullptr)
    variable = entry.of_plant ? logic_.plant_variable(entry.name) : &add_variable(entry, owner);
  return *variable;
}

Variable& Logic::Builder::add_variable(const config::Variable& config, const Owner& owner) {
  Consumers* set = !config.is_unnamed && config.can_be_set()
                       ? &consumers_of(SourceId::input_of(owner.name, config), nullptr)
                       : nullptr;
  if (set != nullptr) logic_.set_inputs_[{owner.name, config.name}] = set;
  if (config.computation) return add_computed(config, owner);
  const auto id = SourceId::of(config.source);
  Consumers* fed = id ? &consumers_of(*id, &config.source) : nullptr;
  SourceVariable& variable =
      logic_.variables_.emplace_back(config, logic_.clock_, fed != nullptr ? fed->source : nullptr,
                                     set != nullptr ? set->source : nullptr);
  for (Consumers* input : {set, fed}) {
    if (input != nullptr) input->variables.push_back(&variable);
  }
  return variable;
}

Variable& Logic::Builder::add_computed(const config::Variable& config, const Owner& owner) {
  UpdateQueue& updates = logic_.updates_;
  const std::string key = fmt::format("{}/{}", owner.name, config.name);
  std::unique_ptr<ComputedVariable> variable;
  if (const auto* formula = config.computed_as<config::Formula>()) {
    std::vector<Variable*> operands;
    operands.reserve(formula->inputs.size());
    for (const std::size_t place : formula->inputs) operands.push_back(&variable_at(place, owner));
    variable = std::make_unique<Formula>(config, std::move(operands), updates);
  } else if (const auto* figure = config.computed_as<config::ShiftFigure>()) {
    // All signs share it.
    if (figures_.contains(config.name)) return *figures_[config.name];
    const std::size_t schedule = index_named(logic_.schedules_, figure->schedule).value();
    variable = std::make_unique<ShiftFigure>(config, logic_.timetable(schedule), updates);
    figures_[config.name] = variable.get();
  } else if (const auto* rise = config.computed_as<config::Rise>()) {
    Variable& counter = variable_at(rise->counter, owner);
    Rise::Parts parts{counter, identity_of(counter),
                      make_trigger(rise->reset, key + " reset", owner)};
    variable =
        std::make_unique<Rise>(config, key + " rise", std::move(parts), logic_.tallies_, updates);
  } else {
    variable = make_timer(config, key, owner);
  }
  return *logic_.computed_variables_.emplace_back(std::move(variable));
}

std::unique_ptr<ComputedVariable> Logic::Builder::make_timer(const config::Variable& config,
                                                             const std::string& key,
                                                             const Owner& owner) {
  const auto* timer = config.computed_as<config::Timer>();
  if (timer == nullptr) {
    Consumers& input = consumers_of(SourceId::input_of(owner.name, config), nullptr);
    auto date = std::make_unique<SinceDate>(config, *input.source, logic_.updates_);
    input.date = date.get();
    return date;
  }
  Timer::Parts parts{.restart = make_trigger(timer->restart, key + " restart", owner)};
  if (timer->running) parts.running = add_condition(*timer->running, key + " since", owner);
  if (timer->pause) parts.pause = add_condition(*timer->pause, key + " pause", owner);
  if (timer->length_variable) parts.length = &variable_at(*timer->length_variable, owner);
  return std::make_unique<Timer>(config, key + (timer->running ? " since" : " countdown"),
                                 std::move(parts), logic_.tallies_, logic_.updates_);
}

std::optional<Trigger> Logic::Builder::make_trigger(const std::optional<config::Trigger>& config,
                                                    const std::string& key, const Owner& owner) {
  if (!config) return std::nullopt;
  const config::Condition& when = config->when;
  if (config->kind == config::Trigger::Kind::change) {
    Variable& subject = subject_of(when, owner);
    return Trigger(&subject, identity_of(subject));
  }
  const std::string words = clause_of(when, owner.entries);
  if (config->kind == config::Trigger::Kind::shift)
    return Trigger(&timetable_of(when.schedule), words);
  return Trigger(add_condition(when, key, owner), words);
}

Variable& Logic::Builder::subject_of(const config::Condition& when, const Owner& owner) {
  return when.unnamed ? add_variable(*when.unnamed, owner) : variable_at(when.variable, owner);
}

Condition* Logic::Builder::add_condition(const config::Condition& when, const std::string& key,
                                         const Owner& owner) {
  if (!when.tests_values()) return nullptr;
  if (when.kind == When::variable || when.kind == When::source) return add_test(when, key, owner);
  std::vector<Condition*> parts;
  parts.reserve(when.parts.size());
  for (const config::Condition& part : when.parts)
    parts.push_back(add_condition(part, fmt::format("{}/{}", key, parts.size()), owner));
  std::unique_ptr<Condition> condition;
  if (when.kind == When::schedule) {
    const config::Period period = find_period(logic_.schedules_, when.schedule).value();
    condition = std::make_unique<ScheduleCondition>(logic_.timetable(period.schedule),
                                                    period.is_break, logic_.updates_);
  } else {
    condition = std::make_unique<Combination>(when.kind, std::move(parts), logic_.updates_);
  }
  if (when.delays.any()) condition->attach_latch(logic_.latches_, key, when.delays, now_);
  return logic_.derived_conditions_.emplace_back(std::move(condition)).get();
}

/// A latch's key names the message and the subject but not the limits, so that editing a limit does
/// not drop a live alarm until its on-delay has run again.
Condition* Logic::Builder::add_test(const config::Condition& when, const std::string& key,
                                    const Owner& owner) {
  Variable* variable = when.kind == When::variable ? &subject_of(when, owner) : nullptr;
  Consumers* input = variable == nullptr
                         ? &consumers_of(SourceId::of(when.source).value(), &when.source)
                         : nullptr;
  const void* subject = variable != nullptr ? static_cast<const void*>(variable) : input;
  const bool has_past = when.deadband > 0 || when.delays.any() ||
                        (variable != nullptr && variable->config().computation);
  Condition*& condition =
      tests_[{subject, has_past ? key : dump(when.equals) + describe_test(when)}];
  if (condition != nullptr) return condition;
  const std::string name = when.unnamed          ? "expr"
                           : variable != nullptr ? variable->config().name
                                                 : when.source.text();
  const std::string latch =
      has_past ? fmt::format("{} {} {}", key, name, when.bit.value_or(-1)) : "";
  if (variable != nullptr) {
    VariableCondition& test = logic_.variable_conditions_.emplace_back(when, *variable);
    variable->add_condition(test);
    if (variable->config().computation)
      test.set_known_latch(logic_.latches_.claim(
          latch + " known", {}, [](auto&&...) {}, now_));
    condition = &test;
  } else {
    condition = input->conditions.emplace_back(
        &logic_.source_conditions_.emplace_back(when, *input->source));
  }
  if (has_past) condition->attach_latch(logic_.latches_, latch, when.delays, now_);
  return condition;
}

void Logic::Builder::add_tables(const std::vector<config::AlarmTable>& tables) {
  const auto input_of = [&](const config::Source& source) -> Consumers& {
    return consumers_of(SourceId::of(source).value(), &source);
  };
  logic_.alarms_.follow(tables);
  for (const config::AlarmTable& table : tables) {
    TableMonitor& monitor = logic_.tables_.emplace_back(table, logic_.alarms_);
    for (const config::AlarmSource& entry : table.sources) {
      Consumers& input = input_of(entry.source);
      input.feeds.push_back(&monitor.add_source(entry, *input.source));
    }
    for (const config::AckButton& button : table.buttons) {
      Consumers& input = input_of(button.press.source);
      input.buttons.push_back(&logic_.buttons_.emplace_back(
          button, table.name, *input.source, logic_.alarms_,
          logic_.latches_.claim(
              fmt::format("ack {} {} {}", table.name, button.press.source.text(),
                          describe_test(button.press)),
              {}, [](auto&&...) {}, now_)));
    }
    monitor.start(logic_.latches_, now_);
  }
  Words ended;
  for (const auto& entry : logic_.alarms_.all()) {
    const AlarmFacts& facts = entry.second.facts;
    if (!entry.second.is_active()) continue;
    const auto table = index_named(tables, facts.table);
    if (!table || !logic_.tables_[*table].holds(facts.id)) ended.push_back(facts.id);
  }
  for (const std::string& id : ended) logic_.alarms_.withdraw(id, now_);
}

}  // namespace signgate::logic
