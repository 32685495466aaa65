#include "config/formula.hpp"

#include "config/section.hpp"
#include "config/variable_scope.hpp"

namespace signgate::config {

ComputationPtr read_formula(const Section& section, VariableScope& scope) {
  const auto typed = section.text("expr");
  if (!typed) return nullptr;
  auto expression = Expression::parse(
      *typed, [&](const std::string& name) { return scope.knows(name); }, scope.plant().programs);
  if (!expression) {
    section.error("expr", "in the expression {}: {}", quote(*typed), expression.error().message);
    return nullptr;
  }
  auto formula = std::make_shared<Formula>();
  formula->expression = std::move(*expression);
  for (const std::string& name : formula->expression.names()) {
    if (const auto input = scope.find_number(name, section.at("expr")))
      formula->operands.push_back(*input);
  }
  return formula->operands.size() == formula->expression.names().size() ? formula : nullptr;
}

}  // namespace signgate::config
