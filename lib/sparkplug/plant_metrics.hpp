#pragma once

#include "gateway/plant.hpp"
#include "sparkplug/payload.hpp"

// A plant with alarm tables as the Sparkplug device `plant`.
namespace signgate::sparkplug {

std::vector<Metric> metrics_of(const gateway::Plant& plant, const std::string& last_result);

/// Runs the matching command.
void write_metric(gateway::Plant& plant, const Metric& metric, bool retained, TimePoint now);

}  // namespace signgate::sparkplug
