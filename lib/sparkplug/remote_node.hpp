#pragma once

#include <functional>
#include <map>
#include <set>
#include <unordered_map>

#include "base/strings.hpp"
#include "logic/reading.hpp"
#include "sparkplug/parcel.hpp"
#include "sparkplug/topic.hpp"

namespace signgate::sparkplug {

/// What is known of somebody else's edge node: its metrics' names, types and last values.
class RemoteNode {
 public:
  /// The device is empty for the node's own metrics. An error says why there is no value to show.
  using Tell = std::function<void(const std::string& device, const std::string& metric,
                                  const Result<logic::Reading>& reading)>;
  using Names = std::set<std::string>;

  /// By device, the metrics to tell of. Other devices' messages count only for `seq`.
  void follow(const std::map<std::string, Names>& wanted);

  bool is_next(const Topic& topic, std::optional<std::uint64_t> seq) const;
  /// How many messages are missing before this seq.
  std::uint64_t lead_of(std::uint64_t seq) const {
    return (seq - next_sequence_.value_or(0)) % 256;
  }

  /// Whether this seq is older than the one expected.
  bool is_behind(std::uint64_t seq) const { return next_sequence_ && lead_of(seq) >= 128; }

  /// Takes all of a message but its metrics, and says whether those matter.
  bool begin(const Topic& topic, const Parcel& parcel, const Tell& tell);
  void take(const Topic& topic, const Metric& metric, const Tell& tell);
  /// In place of a message that cannot be read.
  void skip(const Topic& topic, bool is_too_large, const Tell& tell);

  /// Messages were missed, so no value can be trusted until it comes again.
  void lose_track(const Tell& tell);
  /// It may have been born where we were not listening.
  void suspect_birth() { needs_birth_ = needs_birth_ || !born_devices_; }
  /// Its birth has been seen, and not its death.
  bool is_alive() const { return born_devices_.has_value(); }

  /// Some values stand only until the node has had time to repeat them.
  bool is_unsettled() const { return unsettled_; }
  /// Drops the values that the rebirth did not repeat. After an NDEATH with another bdSeq, drops
  /// all, if a rebirth was requested and none came.
  void settle(bool was_asked, const Tell& tell);
  /// Those born since the node was, if that birth was seen.
  const std::optional<Words>& born_devices() const { return born_devices_; }

  logic::Reading reading_of(const std::string& device, const std::string& metric) const;
  bool knows(const std::string& device, const std::string& metric) const {
    return tables_.at(device).metrics.contains(metric);
  }
  /// Empty if there are too many to choose from.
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
    std::unordered_map<std::uint64_t, std::string> aliases;
    Names wanted;
    bool is_partial = false;           // of the metrics that are not wanted, some were left out
    bool birth_is_unreadable = false;  // so another would not help

    /// Whether this metric is wanted, or a member or an element of it is.
    bool wants(const std::string& name) const;
    void set(const std::string& device, const std::string& name,
             Result<std::optional<std::string>> value, const Tell& tell);
  };

  void take_metric(const std::string& device, const std::string& folder, const Metric& metric,
                   bool birth, bool good, const Tell& tell);
  void take_value(const std::string& device, const std::string& name, const Metric& metric,
                  bool good, const Tell& tell);
  void note_born(const Topic& topic);
  void take_birth(std::optional<int> session, const Tell& tell);
  void take_death(std::optional<int> session, const Tell& tell);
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
