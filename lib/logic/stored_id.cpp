#include "config/alarm_filter.hpp"
#include "config/formula.hpp"
#include "logic/latch.hpp"

namespace signgate::logic {
namespace {

/// The former ids were made of texts for people. A test holds them to a file of that time.
StoredId stored_id(const Json& id, const std::string& former) { return {dump(id), dump(former)}; }

Json fields_of(const config::Source& source) {
  if (const auto& metric = source.metric)
    return {{"sparkplug", {metric->group, metric->node, metric->device}}, {"metric", metric->name}};
  if (!source.point.empty()) return {{"from", source.point}};
  Json fields = Json::object();
  if (!source.topic.empty()) fields["topic"] = source.topic;
  if (!source.path.empty()) fields["path"] = source.path.text();
  return fields;
}

Json fields_of(config::Condition when, const config::Variables& variables) {
  using Kind = config::Condition::Kind;
  Json fields = fields_of(when.source);
  when.source = {};
  fields.update(values_of(when.keys(), config::Condition().keys()));
  if (when.alarms) fields["alarms"] = when.alarms->text();
  if (when.unnamed) {
    fields["expr"] = when.unnamed->name;
  } else if (when.kind == Kind::variable) {
    fields["variable"] = variables[when.variable].name;
  }
  const char* combination = when.kind == Kind::all ? "all" : when.kind == Kind::any ? "any" : "not";
  for (const config::Condition& part : when.parts)
    fields[combination].push_back(fields_of(part, variables));
  return fields;
}

}  // namespace

StoredId id_of_value(const config::Variable& variable) {
  const auto* formula = variable.computed_as<config::Formula>();
  if (formula == nullptr && variable.source.empty())
    return stored_id({{"variable", variable.name}}, variable.name);
  Json id = fields_of(variable.source);
  if (formula != nullptr) id["expr"] = formula->expression.text();
  if (variable.bit) id["bit"] = *variable.bit;
  const std::string subject =
      formula != nullptr ? formula->expression.text() : variable.source.text();
  return stored_id(id, fmt::format("{} {}", subject, variable.bit.value_or(-1)));
}

StoredId id_of_trigger(const config::Condition& when, const config::Variables& variables) {
  return stored_id(fields_of(when, variables), clause_of(when, variables));
}

StoredId id_of_test(const std::string& place, const config::Condition& when,
                    const config::Variables& variables) {
  const bool is_named = when.kind == config::Condition::Kind::variable && !when.unnamed;
  Json id = fields_of(when.source);
  id["at"] = place;
  if (is_named) id["variable"] = variables[when.variable].name;
  if (when.unnamed) id["expr"] = true;
  if (when.bit) id["bit"] = *when.bit;
  const std::string subject = when.unnamed ? "expr" : subject_of(when, variables);
  return stored_id(id, fmt::format("{} {} {}", place, subject, when.bit.value_or(-1)));
}

StoredId id_of_known(const StoredId& test) {
  return stored_id({{"known", Json::parse(test.json)}},
                   text_of(Json::parse(test.former)) + " known");
}

StoredId id_of_combination(const std::string& place) { return stored_id({{"at", place}}, place); }

StoredId id_of_button(const config::AlarmTable& table, const config::AlarmButton& button) {
  if (button.action == config::AlarmButton::Action::reset)
    return stored_id({{"alarms", table.name}, {"reset", fields_of(button.press, {})}}, "");
  return stored_id({{"alarms", table.name}, {"ack", fields_of(button.press, {})}},
                   fmt::format("ack {} {} {}", table.name, button.press.source.text(),
                               describe_test(button.press)));
}

StoredId id_of_delays(const config::AlarmTable& table, Duration on_delay) {
  if (on_delay != table.delays.on)
    return stored_id({{"alarms", table.name}, {"on_delay", to_seconds(on_delay)}}, "");
  return stored_id({{"alarms", table.name}}, "alarms " + table.name);
}

}  // namespace signgate::logic
