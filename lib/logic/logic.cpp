#include "logic/logic.hpp"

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
      if (!variable.of_plant) ids.insert(SourceId::input_of(owner, variable));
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

}  // namespace

void Input::report(const Error& error) const {
  for (const Variable* variable : variables) variable->report(error);
  for (const Condition* condition : conditions) condition->report(error);
  for (const TableWatch::Feed* feed : feeds) feed->report(error);
  for (const AckButton* button : buttons) button->report(error);
}

Logic::Logic(Memory& memory, const config::Plant& plant,
             const std::vector<const config::Device*>& devices, TimePoint now)
    : signals_(memory.signals), latches_(memory.latches), alarms_(memory.alarms) {
  signals_.follow(sources_of(plant, devices));
  latches_.release_all();
  for (const config::Variable& variable : plant.variables)
    plant_scope_.variables.push_back(add_variable(config::plant_target, variable));
  Building building{.now = now};
  for (const config::Device* device : devices) {
    Scope& scope = scopes_.emplace_back();
    building.scope = &scope;
    for (const config::Variable& variable : device->variables) {
      scope.variables.push_back(variable.of_plant ? plant_variable(variable.name)
                                                  : add_variable(device->name, variable));
    }
    for (const config::Message& message : device->messages)
      scope.conditions.push_back(
          add_condition(message.when, device->name + "/" + message.name, building));
    for (const config::AlarmMessage& message : device->alarm_messages)
      scope.alarm_conditions.push_back(
          add_condition(message.when, device->name + "/" + message.name, building));
  }
  add_tables(plant.alarms, now);
  latches_.drop_unclaimed();
  for (auto& [id, input] : inputs_) {
    input.decides_condition =
        !input.conditions.empty() || !input.feeds.empty() || !input.buttons.empty();
    for (Variable* variable : input.variables)
      input.decides_condition |= !static_cast<Tested*>(variable)->conditions.empty();
  }
  for (SourceCondition& condition : source_conditions_) condition.compute(now);
  for (Tested& variable : variables_) {
    (void)variable.compute(now);  // a value that it cannot show leaves it missing
    after_change(variable, now);
  }
  for (Combination& combination : combinations_) combination.compute(now);
  outdated_.clear();
}

Input& Logic::input_for(const SourceId& id, const config::Source* config) {
  return inputs_.try_emplace(id, Input{&signals_.at(id), config}).first->second;
}

Variable* Logic::add_variable(std::string_view owner, const config::Variable& config) {
  Input& set = input_for(SourceId::input_of(owner, config), nullptr);
  const auto id = SourceId::of(config.source);
  Input* fed = id ? &input_for(*id, &config.source) : nullptr;
  Tested& variable =
      variables_.emplace_back(config, fed != nullptr ? fed->source : nullptr, *set.source);
  set.variables.push_back(&variable);
  if (fed != nullptr) fed->variables.push_back(&variable);
  set_inputs_[{owner, config.name}] = &set;
  return &variable;
}

/// A latch's key has the message and the subject, but not the test: an edit of a limit must not
/// end a live alarm for the length of its delay.
Condition* Logic::add_condition(const config::Condition& when, const std::string& key,
                                Building& building) {
  if (!when.tests_values()) return nullptr;
  if (!when.parts.empty()) return add_combination(when, key, building);
  auto* variable = when.kind == When::variable
                       ? static_cast<Tested*>(building.scope->variables.at(when.variable))
                       : nullptr;
  Input* input =
      variable == nullptr ? &input_for(SourceId::of(when.source).value(), &when.source) : nullptr;
  const void* subject = variable != nullptr ? static_cast<const void*>(variable) : input;
  const bool has_past = when.deadband > 0 || when.delays.any();
  Condition*& condition =
      building.shared[{subject, has_past ? key : dump(when.equals) + describe_test(when)}];
  if (condition != nullptr) return condition;
  if (variable != nullptr) {
    condition =
        variable->conditions.emplace_back(&variable_conditions_.emplace_back(when, *variable));
  } else {
    condition =
        input->conditions.emplace_back(&source_conditions_.emplace_back(when, *input->source));
  }
  if (has_past) {
    const std::string name = variable != nullptr ? variable->config().name : when.source.text();
    condition->remember_in(latches_, fmt::format("{} {} {}", key, name, when.bit.value_or(-1)),
                           when.delays, building.now);
  }
  return condition;
}

Condition* Logic::add_combination(const config::Condition& when, const std::string& key,
                                  Building& building) {
  std::vector<Condition*> parts;
  parts.reserve(when.parts.size());
  for (const config::Condition& part : when.parts)
    parts.push_back(add_condition(part, fmt::format("{}/{}", key, parts.size()), building));
  Combination& combination =
      combinations_.emplace_back(when.kind, std::move(parts), combinations_.size(), outdated_);
  if (when.delays.any()) combination.remember_in(latches_, key, when.delays, building.now);
  return &combination;
}

void Logic::add_tables(const std::vector<config::AlarmTable>& tables, TimePoint now) {
  const auto input_of = [&](const config::Source& source) -> Input& {
    return input_for(SourceId::of(source).value(), &source);
  };
  alarms_.follow(tables);
  for (const config::AlarmTable& table : tables) {
    TableWatch& watch = tables_.emplace_back(table, alarms_);
    for (const config::AlarmSource& entry : table.sources) {
      Input& input = input_of(entry.source);
      input.feeds.push_back(&watch.add_feed(entry, *input.source));
    }
    for (const config::AckButton& button : table.buttons) {
      Input& input = input_of(button.press.source);
      input.buttons.push_back(&buttons_.emplace_back(
          button, table.name, *input.source, alarms_,
          latches_.claim(
              fmt::format("ack {} {} {}", table.name, button.press.source.text(),
                          describe_test(button.press)),
              {}, [](auto&&...) {}, now)));
    }
    watch.start(latches_, now);
  }
  Words ended;
  for (const auto& entry : alarms_.all()) {
    const AlarmFacts& facts = entry.second.facts;
    if (!entry.second.is_active()) continue;
    const auto table = index_named(tables, facts.table);
    if (!table || !tables_[*table].holds(facts.id)) ended.push_back(facts.id);
  }
  for (const std::string& id : ended) alarms_.withdraw(id, now);
}

const Input* Logic::find(const SourceId& id) const {
  const auto found = inputs_.find(id);
  return found == inputs_.end() ? nullptr : &found->second;
}

const Input* Logic::find_set_input(std::string_view owner, std::string_view variable) const {
  const auto found = set_inputs_.find({owner, variable});
  return found == set_inputs_.end() ? nullptr : found->second;
}

Variable* Logic::plant_variable(std::string_view name) const {
  // Without variables of the plant, a device may have its name.
  const Input* input =
      plant_scope_.variables.empty() ? nullptr : find_set_input(config::plant_target, name);
  return input != nullptr ? input->variables.front() : nullptr;
}

void Logic::take(const Input& input, const Reading& reading, const Event& event, TimePoint now) {
  const auto report = [&](const auto& to, const Error& error) {
    to.report({error.code, fmt::format("{}: {}", event.origin, error.message)});
  };
  // If that frees nothing, looking again at each message would hold up everything else.
  if (signals_.is_full() && now >= next_clearing_) {
    make_room();
    if (signals_.is_full()) next_clearing_ = now + 1s;
  }
  const auto taken = signals_.take(*input.source, event.name, reading, event.arrival, event.at);
  if (!taken) return report(input, taken.error());
  Signal& signal = *taken->signal;
  bool turned = taken->is_first && input.decides_condition;
  for (Variable* variable : input.variables) {
    const auto followed = taken->is_news ? variable->follow(signal, now) : Result<>();
    if (!followed) report(*variable, followed.error());
    turned = after_change(*static_cast<Tested*>(variable), now) || turned;
  }
  for (SourceCondition* condition : input.conditions) {
    const auto readable = taken->is_news ? condition->check(signal) : Result<>();
    if (!readable) report(*condition, readable.error());
    turned = condition->follow(signal, now) || turned;
  }
  turned = follow_in_tables(input, *taken, event, now) || turned;
  if (turned) signals_.save_soon(*input.source, signal);
}

bool Logic::follow_in_tables(const Input& input, const Signals::Taken& taken, const Event& event,
                             TimePoint now) {
  const Signal& signal = *taken.signal;
  // Replays come in no order, and are of any age.
  AlarmList::Onset onset{event.at};
  if (!event.arrival.is_replay()) onset.message = messages_;
  if (!event.arrival.is_replay() && taken.was_verified) onset.began_after = event.at;
  bool turned = false;
  for (TableWatch::Feed* feed : input.feeds) {
    if (const auto readable = taken.is_news ? feed->check(signal) : Result<>(); !readable)
      feed->report(
          {readable.error().code, fmt::format("{}: {}", event.origin, readable.error().message)});
    turned = feed->follow(signal, onset, now) || turned;
  }
  for (AckButton* button : input.buttons) {
    if (taken.is_news) button->follow(signal, event.arrival, event.origin, now);
  }
  return turned;
}

/// True if one of its conditions has come on or gone off.
bool Logic::after_change(Tested& variable, TimePoint now) {
  // Mostly the entry that it has comes first, and is renewed then.
  if (const TimePoint stale_at = variable.stale_at(); stale_at < variable.expiry)
    expiries_.emplace(variable.expiry = stale_at, &variable);
  bool turned = false;
  for (VariableCondition* condition : variable.conditions)
    turned = condition->compute(now) || turned;
  return turned;
}

void Logic::make_room() {
  const Input* input = nullptr;
  signals_.make_room([&](const Source& source, const Signal& signal) {
    if (input == nullptr || input->source != &source) input = find(source.id());
    const auto is_true = [&](const auto* it) { return it->is_true_on(signal); };
    return std::none_of(input->conditions.begin(), input->conditions.end(), is_true) &&
           std::none_of(input->feeds.begin(), input->feeds.end(), is_true);
  });
  for (SourceCondition& condition : source_conditions_) condition.review();
  for (TableWatch& table : tables_) table.review();
}

void Logic::withdraw(const Input& input, std::string_view topic, TimePoint now) {
  const Signal* signal = signals_.withdraw(*input.source, topic);
  if (signal == nullptr) return;
  for (SourceCondition* condition : input.conditions) condition->follow(*signal, now);
  for (TableWatch::Feed* feed : input.feeds) feed->follow(*signal, {now}, now);
}

void Logic::doubt(const Input& input, std::string_view topic, const Reading& other, TimePoint now) {
  const Signal* signal = signals_.doubt(*input.source, topic, other);
  if (signal == nullptr) return;
  for (Variable* variable : input.variables) after_change(*static_cast<Tested*>(variable), now);
  for (SourceCondition* condition : input.conditions) condition->follow(*signal, now);
  for (TableWatch::Feed* feed : input.feeds) feed->follow(*signal, {now}, now);
}

void Logic::doubt(bool durable_too) {
  signals_.doubt(durable_too);
  for (VariableCondition& condition : variable_conditions_) condition.review();
  for (SourceCondition& condition : source_conditions_) condition.review();
  for (TableWatch& table : tables_) table.review();
}

void Logic::settle(TimePoint now) {
  ++messages_;
  while (!outdated_.empty()) outdated_.extract(outdated_.begin()).mapped()->compute(now);
}

void Logic::advance(TimePoint now) {
  while (!expiries_.empty() && expiries_.top().first <= now) {
    const auto [at, variable] = expiries_.top();
    expiries_.pop();
    if (at != variable->expiry) continue;
    variable->expiry = never;
    (void)variable->compute(now);  // that was reported when the value came
    after_change(*variable, now);
  }
  latches_.advance(now);
  alarms_.advance(now);
  settle(now);
}

TimePoint Logic::due() const {
  if (!outdated_.empty()) return long_ago;
  return std::min(
      {expiries_.empty() ? never : expiries_.top().first, latches_.due(), alarms_.due()});
}

}  // namespace signgate::logic
