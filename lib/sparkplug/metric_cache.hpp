#pragma once

#include <map>
#include <set>
#include <unordered_map>
#include <utility>

#include "logic/reading.hpp"
#include "sparkplug/payload_decoder.hpp"
#include "sparkplug/topic.hpp"

namespace signgate::sparkplug {

/// What is known of somebody else's edge node: its metrics' names, types and last values.
class MetricCache {
 public:
  /// News of a metric that is wanted.
  struct Update {
    std::string device;  // empty for the node's own metrics
    std::string metric;
    Result<logic::Reading> reading;  // an error says why there is no value to show
  };
  using Names = std::set<std::string>;

  /// By device, the metrics to tell of. Other devices' messages count only for `seq`.
  void follow(const std::map<std::string, Names>& wanted);

  /// Since the last call.
  std::vector<Update> take_updates() { return std::exchange(updates_, {}); }

  bool is_next(const Topic& topic, std::optional<std::uint64_t> seq) const;
  /// How many messages are missing before this seq.
  std::uint64_t missing_before(std::uint64_t seq) const {
    return (seq - next_sequence_.value_or(0)) % 256;
  }

  /// Whether this seq is older than the one expected.
  bool is_behind(std::uint64_t seq) const { return next_sequence_ && missing_before(seq) >= 128; }

  /// Takes all of a message but its metrics, and says whether those matter.
  bool begin(const Topic& topic, const PayloadDecoder& decoder);
  void take(const Topic& topic, const Metric& metric);
  /// In place of a message that cannot be read.
  void skip(const Topic& topic, bool is_too_large);

  /// Messages were missed, so no value can be trusted until it comes again.
  void lose_track();
  /// It may have been born where we were not listening.
  void suspect_birth() { needs_birth_ = needs_birth_ || !born_devices_; }
  /// Its birth has been seen, and not its death.
  bool is_alive() const { return born_devices_.has_value(); }

  /// Some values stand only until the node has had time to repeat them.
  bool is_unsettled() const { return unsettled_; }
  /// Drops the values that the rebirth did not repeat. After an NDEATH with another bdSeq, drops
  /// all, if a rebirth was requested and none came.
  void settle(bool was_asked);
  /// Those born since the node was, if that birth was seen.
  const std::optional<Words>& born_devices() const { return born_devices_; }

  logic::Reading reading_of(const std::string& device, const std::string& metric) const;
  bool knows(const std::string& device, const std::string& metric) const {
    return devices_.at(device).metrics.contains(metric);
  }
  /// Empty if there are too many to choose from.
  Words metrics_of(const std::string& device) const;
  bool needs_birth() const { return needs_birth_; }

 private:
  struct CachedMetric {
    Type type = Type::unknown;
    std::optional<std::string> value;
    bool awaits_rebirth = false;
  };

  struct DeviceCache {
    std::map<std::string, CachedMetric> metrics;
    std::unordered_map<std::uint64_t, std::string> aliases;
    Names wanted;
    bool is_partial = false;           // of the metrics that are not wanted, some were left out
    bool birth_is_unreadable = false;  // so another would not help

    /// Whether this metric is wanted, or a member or an element of it is.
    bool wants(const std::string& name) const;
  };

  void set(const std::string& device, const std::string& name,
           Result<std::optional<std::string>> value);
  void take_metric(const std::string& device, const std::string& folder, const Metric& metric,
                   bool birth, bool good);
  void take_value(const std::string& device, const std::string& name, const Metric& metric,
                  bool good);
  void note_born(const Topic& topic);
  void take_birth(std::optional<int> session);
  void take_death(std::optional<int> session);
  void drop_values(const std::function<bool(const CachedMetric&)>& which);
  void mark_dead(const std::string& device);
  void mark_all_dead();

  std::map<std::string, DeviceCache> devices_;
  std::vector<Update> updates_;
  std::optional<int> birth_sequence_;
  std::optional<std::uint64_t> next_sequence_;
  std::optional<Words> born_devices_;
  bool needs_birth_ = true;
  bool unsettled_ = false;
  bool may_be_dead_ = false;
};

}  // namespace signgate::sparkplug
