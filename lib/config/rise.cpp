#include "config/rise.hpp"

#include "base/scalar.hpp"
#include "config/section.hpp"
#include "config/timer.hpp"
#include "config/variable_scope.hpp"

namespace signgate::config {
namespace {

void finish_limits(CounterLimits& limits, const Section& section) {
  if (limits.max_step && *limits.max_step <= 0)
    section.error("max_step", "max_step must be above 0");
  if (!limits.wraps_at) return;
  if (*limits.wraps_at <= limits.max_step.value_or(1))
    section.error("wraps_at", "wraps_at must be above {}", limits.max_step ? "max_step" : "1");
  // People also write the counter's last value.
  const bool is_all_nines =
      format_number(*limits.wraps_at).find_first_not_of('9') == std::string::npos;
  if (is_all_nines ||
      contains(std::array{0x1p8, 0x1p15, 0x1p16, 0x1p31, 0x1p32}, *limits.wraps_at + 1))
    ++*limits.wraps_at;
}

}  // namespace

Rise::Inputs Rise::inputs() const {
  Inputs inputs{.variables = {counter}};
  if (reset) inputs.conditions.push_back(&reset->when);
  return inputs;
}

std::string Rise::text(const Variables& variables) const {
  return "the rise of " + variables[counter].name +
         (reset ? ", reset " + reset->text(variables) : "");
}

std::optional<std::size_t> read_counter(const Section& section, const char* key,
                                        CounterLimits& limits, VariableScope& scope) {
  const auto name = section.text(key);
  const auto place = name ? scope.find_number(*name, section.at(key)) : std::nullopt;
  finish_limits(limits, section);
  if (!place) return std::nullopt;
  const Variable& counter = scope.own()[*place];
  for (const char* limit : {"max_step", "wraps_at"}) {
    if (section.has(limit) && scope.own().declares(counter) &&
        counter.computed_as<Timer>() != nullptr)
      section.error(limit, "{} is for a counter, and {} is a timer", limit, quote(*name));
  }
  return place;
}

ComputationPtr read_rise(const Section& section, VariableScope& scope) {
  auto rise = std::make_shared<Rise>();
  section.fill(rise->keys());
  const auto counter = read_counter(section, "rise", rise->limits, scope);
  rise->reset = trigger_at(section, "reset", scope);
  if (!counter) return nullptr;
  rise->counter = *counter;
  return rise;
}

}  // namespace signgate::config
