#pragma once

#include "gateway/plant.hpp"
#include "sparkplug/payload.hpp"

// A device of the plant as a Sparkplug device. The plant's own variables and alarm tables are the
// device `plant`.
namespace signgate::sparkplug {

/// Always the same names and types, in the same order, for one entry of the plant file.
std::vector<Metric> metrics_of(const device::Device& device, const std::string& last_result);

/// Does what the matching `set/` topic or command does. A refusal is a result, like theirs.
void write_metric(gateway::Plant& plant, device::Device& device, const Metric& metric,
                  bool retained, TimePoint now);

std::vector<Metric> metrics_of(const gateway::Plant& plant, const std::string& last_result);

/// Sets a variable of the plant, or runs an alarm command.
void write_metric(gateway::Plant& plant, const Metric& metric, bool retained, TimePoint now);

}  // namespace signgate::sparkplug
