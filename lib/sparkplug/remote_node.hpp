#pragma once

#include <functional>
#include <map>

#include "base/strings.hpp"
#include "device/reading.hpp"
#include "sparkplug/payload.hpp"
#include "sparkplug/topic.hpp"

namespace signgate::sparkplug {

/// What is known of somebody else's edge node: its metrics' names, types and last values.
class RemoteNode {
 public:
  /// The device is empty for the node's own metrics.
  using Tell = std::function<void(const std::string& device, const std::string& metric,
                                  const device::Reading& reading)>;

  /// Only these devices' metrics are kept, though all messages count for `seq`.
  void follow(const Words& devices);

  /// Tells of each value in the message, and of each that is no longer known.
  void take(const Topic& topic, const Payload& payload, const Tell& tell);
  /// Messages were missed, so no value can be trusted until it comes again.
  void lose_track(const Tell& tell);

  device::Reading reading_of(const std::string& device, const std::string& metric) const;
  Words metrics_of(const std::string& device) const;
  bool needs_birth() const { return needs_birth_; }

 private:
  struct Known {
    Type type = Type::unknown;
    std::optional<std::string> value;
  };

  struct Table {
    std::map<std::string, Known> metrics;
    std::map<std::uint64_t, std::string> aliases;
  };

  void take_metric(const std::string& device, const std::string& folder, const Metric& metric,
                   bool birth, bool good, const Tell& tell);
  void bury(const std::string& device, const Tell& tell);
  void bury_all(const Tell& tell);

  std::map<std::string, Table> tables_;
  std::optional<int> birth_sequence_;
  std::optional<std::uint64_t> next_sequence_;
  bool needs_birth_ = true;
};

}  // namespace signgate::sparkplug
