#include "config/computation_reader.hpp"

#include "base/scalar.hpp"
#include "config/condition_reader.hpp"

namespace signgate::config {
namespace {

std::optional<Condition> condition_at(const Section& section, const char* key,
                                      VariableScope& scope) {
  const NodePtr node = section.node(key);
  if (node && node->kind != Node::Kind::mapping) {
    section.diagnostics().error(
        node->at, "{} must be a condition, such as {{topic: ...}} or {{schedule: ...}}", key);
  } else if (node) {
    return read_condition(node, scope, section.diagnostics());
  }
  return std::nullopt;
}

std::optional<Trigger> trigger_at(const Section& section, const char* key, VariableScope& scope) {
  auto when = condition_at(section, key, scope);
  if (!when) return std::nullopt;
  using enum Condition::Kind;
  const bool is_bare = describe_test(*when).empty() && !when->unnamed && when->parts.empty();
  if (when->kind == schedule) {
    const auto period = find_period(scope.plant().schedules(), when->schedule);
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

std::optional<Computation> read_since_date(const Section& section) {
  const std::string& typed = section.node("since")->scalar;
  if (section.count_given({"restart", "pause"}) > 0) {
    section.diagnostics().error(section.at("since"),
                                "a date has no restart or pause; a new date on its set/ topic "
                                "starts it afresh");
  } else if (!read_date_time(typed)) {
    section.diagnostics().error(section.at("since"),
                                "{} is no date; write 2026-11-09 or 2026-11-09T14:30, or a "
                                "condition such as {{topic: ...}}",
                                quote(typed));
  } else {
    return SinceDate{std::string(trim(typed))};
  }
  return std::nullopt;
}

std::optional<Computation> read_timer(const Section& section, VariableScope& scope) {
  Timer timer{.running = condition_at(section, "since", scope),
              .restart = trigger_at(section, "restart", scope),
              .pause = condition_at(section, "pause", scope)};
  const auto typed = section.get<std::string>("countdown");
  if (!typed) return timer;
  const Position at = section.at("countdown");
  if (const auto length = read_duration(*typed); length >= 1s) {
    timer.length = *length;
  } else if (!scope.knows(*typed) && typed->find_first_of("-0123456789") == 0) {
    section.diagnostics().error(at,
                                "countdown takes a time from 1s up, with its unit, such as 90s; "
                                "or the name of a variable that has the seconds");
  } else {
    timer.length_variable = scope.find_number(*typed, at, section.diagnostics());
  }
  return timer;
}

CounterLimits read_counter_limits(const Section& section) {
  CounterLimits limits{section.get<double>("max_step"), section.get<double>("wraps_at")};
  if (limits.max_step && *limits.max_step <= 0)
    section.diagnostics().error(section.at("max_step"), "max_step must be above 0");
  if (!limits.wraps_at) return limits;
  if (*limits.wraps_at <= limits.max_step.value_or(1))
    section.diagnostics().error(section.at("wraps_at"), "wraps_at must be above {}",
                                limits.max_step ? "max_step" : "1");
  // People also write the counter's last value.
  const bool is_all_nines =
      format_number(*limits.wraps_at).find_first_not_of('9') == std::string::npos;
  if (is_all_nines ||
      contains(std::array{0x1p8, 0x1p15, 0x1p16, 0x1p31, 0x1p32}, *limits.wraps_at + 1))
    ++*limits.wraps_at;
  return limits;
}

std::optional<Computation> read_rise(const Section& section, VariableScope& scope) {
  const auto name = section.get<std::string>("rise");
  const auto counter =
      name ? scope.find_number(*name, section.at("rise"), section.diagnostics()) : std::nullopt;
  const auto reset = trigger_at(section, "reset", scope);
  const CounterLimits limits = read_counter_limits(section);
  for (const char* key : {"max_step", "wraps_at"}) {
    if (section.has(key) && counter && scope.own()[*counter].computed_as<Timer>() != nullptr)
      section.diagnostics().error(section.at(key), "{} is for a counter, and {} is a timer", key,
                                  quote(*name));
  }
  return counter ? std::optional<Computation>(Rise{*counter, reset, limits}) : std::nullopt;
}

void check_keys_fit(const Section& section) {
  Diagnostics& diagnostics = section.diagnostics();
  for (const char* key : {"restart", "pause"}) {
    if (section.has(key) && section.count_given({"since", "countdown"}) == 0)
      diagnostics.error(section.at(key), "{} needs 'since' or 'countdown' beside it", key);
  }
  if (section.has("reset") && !section.has("rise"))
    diagnostics.error(section.at("reset"), "reset needs 'rise' beside it; a timer has 'restart'");
  for (const char* key : {"max_step", "wraps_at"}) {
    if (section.has(key) && !section.has("rise"))
      diagnostics.error(section.at(key), "{} needs 'rise' beside it", key);
  }
  if (section.has("stale_after"))
    diagnostics.error(section.at("stale_after"),
                      "a computed value is as fresh as its inputs; give them the stale_after");
  if (section.text("type") == "text")
    diagnostics.error(section.at("type"),
                      "a computed value is a number; for words, give it labels");
}

}  // namespace

bool is_computed(const Section& section) {
  return section.count_given({"expr", "since", "countdown", "rise", "restart", "pause", "reset",
                              "max_step", "wraps_at"}) > 0;
}

std::optional<Formula> read_formula(const Section& section, VariableScope& scope) {
  const auto typed = section.get<std::string>("expr");
  if (!typed) return std::nullopt;
  const Position at = section.at("expr");
  auto expression = Expression::parse(
      *typed, [&](const std::string& name) { return scope.knows(name); }, scope.plant().programs());
  if (!expression) {
    section.diagnostics().error(at, "in the expression {}: {}", quote(*typed),
                                expression.error().message);
    return std::nullopt;
  }
  Formula formula{std::move(*expression)};
  for (const std::string& name : formula.expression.names()) {
    if (const auto input = scope.find_number(name, at, section.diagnostics()))
      formula.inputs.push_back(*input);
  }
  const bool is_whole = formula.inputs.size() == formula.expression.names().size();
  return is_whole ? std::optional(std::move(formula)) : std::nullopt;
}

std::optional<Computation> read_computation(const Section& section, VariableScope& scope) {
  check_keys_fit(section);
  if (section.has("expr")) return read_formula(section, scope);
  if (section.has("rise")) return read_rise(section, scope);
  const NodePtr since = section.node("since");
  return since && since->kind == Node::Kind::scalar ? read_since_date(section)
                                                    : read_timer(section, scope);
}

}  // namespace signgate::config
