#pragma once

#include <optional>

#include "base/payload_path.hpp"
#include "config/diagnostics.hpp"

namespace signgate::config {

struct SparkplugMetric {
  std::string group;
  std::string node;
  std::string device;  // empty for a metric of the node itself
  std::string name;

  /// For all that its node publishes.
  std::string node_filter() const { return "spBv1.0/" + group + "/+/" + node + "/#"; }
};

/// Where values come from, besides the `set/` topic. At most one way is filled in.
struct Source {
  Position at;
  std::string topic;
  PayloadPath path;
  PayloadPath quality;
  bool ignores_quality = false;
  Words good;         // the qualities that are; empty for the usual ones
  Words no_value;     // what this source sends in place of a value
  std::string point;  // "device.point"

  std::optional<SparkplugMetric> metric;

  /// For people; empty if there is no source. It is also part of stored keys, so its wording must
  /// stay.
  std::string text() const;
};

}  // namespace signgate::config
