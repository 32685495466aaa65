#include "config/previous.hpp"

#include "config/section.hpp"
#include "config/variable_scope.hpp"

namespace signgate::config {

std::string Previous::text(const Variables& variables) const {
  return variables[subject].name + " before its last reset";
}

/// It is written as its subject is, unless it says otherwise.
void Previous::complete(Variable& variable, const Section& section,
                        const Variables& variables) const {
  const Variable& other = variables[subject];
  if (!other.computation || !other.computation->is_set_back())
    return section.error(
        "previous",
        "{} is never set back; previous takes a rise, sum or time_in with a 'reset', or a since",
        quote(other.name));
  if (section.count_given({"format", "decimals", "labels", "register"}) > 0) return;
  variable.scaling.decimals = other.scaling.decimals;
  if (other.is_clock()) variable.format = other.format;
}

ComputationPtr read_previous(const Section& section, VariableScope& scope) {
  const auto name = section.text("previous");
  const auto place = name ? scope.find_number(*name, section.at("previous")) : std::nullopt;
  if (!place) return nullptr;
  auto previous = std::make_shared<Previous>();
  previous->subject = *place;
  return previous;
}

}  // namespace signgate::config
