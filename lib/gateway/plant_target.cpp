#include "gateway/plant_target.hpp"

#include "text/unicode.hpp"

namespace signgate::gateway {

std::string Refusal::text() const {
  constexpr std::size_t longest = 400;
  return fmt::format("{}: {}{}",
                     when == When::start
                         ? "the plant file had errors, so the last good one runs until a reload"
                         : "the last reload failed",
                     without_controls(text::clipped(errors.at(0), longest)),
                     errors.size() > 1 ? fmt::format(" (and {} more)", errors.size() - 1) : "");
}

void PlantTarget::set_refusal(std::optional<Refusal> refusal) {
  refusal_ = std::move(refusal);
  if (refusal_) has_refused_ = true;
  changed_();
}

void PlantTarget::bind(const logic::Scope& scope) {
  variables_ = scope.variables;
  for (logic::Variable* variable : variables_) variable->add_observer(*this);
}

void PlantTarget::report(const Error& error) {
  last_fault_ = {error, wall_clock_()};
  log_.warn(config::plant_target, error.message);
  changed_();
}

device::State PlantTarget::state() const {
  device::State state{.fields = {{"last_error", to_json(last_fault_)}}, .has_variables = true};
  state.fields["config_error"] =
      refusal_ ? Json{{"message", refusal_->text()}, {"at", unix_milliseconds(refusal_->at)}}
               : Json();
  for (const logic::Variable* variable : variables_)
    state.add_variable(*variable, variable->placeholder());
  return state;
}

}  // namespace signgate::gateway
