#include "gateway/plant_target.hpp"

namespace signgate::gateway {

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
  for (const logic::Variable* variable : variables_)
    state.add_variable(*variable, variable->config().placeholder);
  return state;
}

device::Verdict PlantTarget::describe(const device::Request& request, const config::Plant& plant,
                                      const std::vector<device::Device*>& devices) {
  using device::Verdict;
  if (const auto arguments = read_arguments({}, request.arguments); !arguments)
    return Verdict::rejected(arguments.error());
  if (request.delayed_since) return Verdict::rejected(device::sent_during_gap());
  Json availability = Json::object();
  for (const device::Device* device : devices)
    availability[device->name()] = name_of(device->availability());
  return {
      .data = {{"id", plant.id}, {"devices", availability}, {"variables", plant.variables.size()}}};
}

}  // namespace signgate::gateway
