#pragma once

#include "gateway/plant.hpp"
#include "sparkplug/payload.hpp"

// A device of the plant as a Sparkplug device.
namespace signgate::sparkplug {

inline constexpr std::string_view variables_folder = "Variables/";

Metric metric_of(const logic::Variable& variable);

/// Always the same names and types, in the same order, for one entry of the plant file.
std::vector<Metric> metrics_of(const device::Device& device, const std::string& last_result);

/// Does what the matching `set/` topic or command does. A refusal is a result, like theirs.
void write_metric(gateway::Plant& plant, device::Device& device, const Metric& metric,
                  bool retained, TimePoint now);

}  // namespace signgate::sparkplug
