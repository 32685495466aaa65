#pragma once

#include <map>
#include <set>

#include "faults/plant.hpp"
#include "support/rig.hpp"

namespace signgate::test {

/// Watches every sign at every instant. A text may linger while a fault lasts, but none may come up
/// that is not active, and no value that its variable never had.
class Watchman {
 public:
  Watchman(Rig& rig, const simulated::Edition& edition, Words& broken)
      : rig_(rig), edition_(edition), broken_(broken) {}

  void note_count(const std::string& payload) { counts_.insert(payload); }
  void note_oven(int tenths) { ovens_.insert(fmt::format("{:.1f}", tenths / 10.0)); }
  void note_power_cut(const std::string& sign);
  /// Or damaged. It excuses a false text only if it is a frame that no sign acknowledges.
  void note_loss(const std::string& bus, ByteView frame);

  /// Call it after every event. Whether the gateway is right about what is active is judged apart.
  void watch(bool gateway_runs);

 private:
  struct Record {
    std::set<std::string> pages;
    std::map<std::string, TimePoint> active_at;  // by the words that a message starts with
    TimePoint power_cut_at = long_ago;
    TimePoint next_bytes = never;
    TimePoint next_look = long_ago;
  };

  bool is_true(const Record& record, const std::string& page) const;

  Rig& rig_;
  const simulated::Edition& edition_;
  Words& broken_;
  std::map<std::string, Record> records_;
  std::map<std::string, TimePoint> lost_at_;
  std::set<std::string> counts_{"--"};
  std::set<std::string> ovens_{"--", "0.0"};  // a controller starts with zeros
};

}  // namespace signgate::test
