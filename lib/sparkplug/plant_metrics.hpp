#pragma once

#include "gateway/plant.hpp"
#include "sparkplug/payload.hpp"

// The plant's own variables and alarm tables as the Sparkplug device `plant`.
namespace signgate::sparkplug {

std::vector<Metric> metrics_of(const gateway::Plant& plant, const std::string& last_result);

/// Sets a variable of the plant, or runs an alarm command.
void write_metric(gateway::Plant& plant, const Metric& metric, bool retained, TimePoint now);

}  // namespace signgate::sparkplug
