#pragma once

#include "config/plant.hpp"
#include "config/section.hpp"

// The keys for Sparkplug and Home Assistant.
namespace signgate::config {

Sparkplug read_sparkplug(const NodePtr& node, Diagnostics& diagnostics);

/// The `sparkplug` and `metric` keys of a variable or a condition.
std::optional<SparkplugMetric> read_sparkplug_metric(const Section& source);

struct HomeAssistant {
  bool discovery = false;
  std::string prefix = "homeassistant";

  Keys keys() {
    return {{discovery, boolean("discovery", "announce the devices")},
            {prefix, param::text("prefix", "the discovery prefix")}};
  }
};

/// The discovery prefix, if discovery is on.
std::optional<std::string> read_home_assistant(const NodePtr& node, Diagnostics& diagnostics);

/// Warns of ids and metric names that differ only in case.
void check_sparkplug_names(const Plant& plant, Diagnostics& diagnostics);

}  // namespace signgate::config
