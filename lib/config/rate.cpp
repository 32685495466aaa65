#include "config/rate.hpp"

#include "config/section.hpp"
#include "config/variable_scope.hpp"

namespace signgate::config {

std::string Rate::text(const Variables& variables) const {
  return fmt::format("the rise of {} in the last {}, per {}", variables[counter].name,
                     format_duration(over), format_duration(per));
}

void Rate::complete(Variable& variable, const Section& /*section*/,
                    const Variables& /*variables*/) const {
  if (variable.type == Variable::Type::number && !variable.is_clock())
    variable.scaling.decimals = variable.scaling.decimals.value_or(0);
}

ComputationPtr read_rate(const Section& section, VariableScope& scope) {
  auto rate = std::make_shared<Rate>();
  section.fill(rate->keys());
  const auto counter = read_counter(section, "rate", rate->limits, scope);
  if (!counter) return nullptr;
  rate->counter = *counter;
  return rate;
}

}  // namespace signgate::config
