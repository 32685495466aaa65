#include "config/computation.hpp"
#include "config/section.hpp"
#include "config/variable_scope.hpp"

namespace signgate::config {

std::string Trigger::text(const Variables& variables) const {
  if (kind == Kind::shift) return "as each " + when.schedule + " begins";
  return "when " + clause_of(when, variables) + (kind == Kind::change ? " changes" : "");
}

Key reset_key() {
  return nested("reset", "with rise, sum or time_in: what sets it back to 0", Condition::shape());
}

std::optional<Condition> condition_at(const Section& section, const char* key,
                                      VariableScope& scope) {
  const NodePtr node = section.node(key);
  if (node && node->kind != Node::Kind::mapping) {
    section.error(key, "{} must be a condition, such as {{topic: ...}} or {{schedule: ...}}", key);
  } else if (node) {
    return read_condition(node, scope);
  }
  return std::nullopt;
}

std::optional<Trigger> trigger_at(const Section& section, const char* key, VariableScope& scope) {
  auto when = condition_at(section, key, scope);
  if (!when) return std::nullopt;
  using enum Condition::Kind;
  const bool is_bare =
      describe_test(*when).empty() && !when->unnamed && !when->alarms && when->parts.empty();
  if (when->kind == schedule) {
    const auto period = find_period(scope.plant().schedules, when->schedule);
    return Trigger{
        is_bare && period && !period->is_break ? Trigger::Kind::shift : Trigger::Kind::edge, *when};
  }
  if (is_bare && when->kind == source) {
    const Variable value{.name = when->source.text(),
                         .type = Variable::Type::text,
                         .source = when->source,
                         .is_unnamed = true};
    when = {.kind = variable, .unnamed = std::make_shared<const Variable>(value)};
  }
  return Trigger{is_bare ? Trigger::Kind::change : Trigger::Kind::edge, *when};
}

}  // namespace signgate::config
