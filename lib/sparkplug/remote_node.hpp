#pragma once

#include <functional>
#include <map>

#include "base/strings.hpp"
#include "logic/reading.hpp"
#include "sparkplug/payload.hpp"
#include "sparkplug/topic.hpp"

namespace signgate::sparkplug {

/// What is known of somebody else's edge node: its metrics' names, types and last values.
class RemoteNode {
 public:
  /// The device is empty for the node's own metrics.
  using Tell = std::function<void(const std::string& device, const std::string& metric,
                                  const logic::Reading& reading)>;

  /// Only these devices' metrics are kept, though all messages count for `seq`.
  void follow(const Words& devices);

  /// Tells of each value in the message, and of each that is no longer known.
  void take(const Topic& topic, const Payload& payload, const Tell& tell);
  /// Messages were missed, so no value can be trusted until it comes again.
  void lose_track(const Tell& tell);

  /// One message of a device that is not followed could not be read.
  void skip_one();

  /// Some values stand only until the node has had time to repeat them.
  bool is_unsettled() const { return unsettled_; }
  /// That time is up. A death of another session counts if the node was asked and has said nothing.
  void settle(bool was_asked, const Tell& tell);
  /// Those born since the node was, if that birth was seen.
  const std::optional<Words>& born_devices() const { return born_devices_; }

  logic::Reading reading_of(const std::string& device, const std::string& metric) const;
  Words metrics_of(const std::string& device) const;
  bool needs_birth() const { return needs_birth_; }

 private:
  struct Known {
    Type type = Type::unknown;
    std::optional<std::string> value;
    bool awaits_rebirth = false;
  };

  struct Table {
    std::map<std::string, Known> metrics;
    std::map<std::uint64_t, std::string> aliases;
  };

  void take_metric(const std::string& device, const std::string& folder, const Metric& metric,
                   bool birth, bool good, const Tell& tell);
  void take_birth(const Payload& payload, const Tell& tell);
  void take_death(const Payload& payload, const Tell& tell);
  void drop_values(const Tell& tell, const std::function<bool(const Known&)>& which);
  void bury(const std::string& device, const Tell& tell);
  void bury_all(const Tell& tell);

  std::map<std::string, Table> tables_;
  std::optional<int> birth_sequence_;
  std::optional<std::uint64_t> next_sequence_;
  std::optional<Words> born_devices_;
  bool needs_birth_ = true;
  bool unsettled_ = false;
  bool may_be_dead_ = false;
};

}  // namespace signgate::sparkplug
