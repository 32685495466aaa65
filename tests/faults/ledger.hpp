#pragma once

#include <set>

#include "support/rig.hpp"

namespace signgate::test {

/// The commands that were sent, against their results.
class Ledger {
 public:
  Ledger(Rig& rig, Words& broken) : rig_(rig), broken_(broken) {}

  /// Returns its id. `text` is what a confirmation says is on the sign.
  int add(const std::string& device, const std::string& text, bool is_one_shot);
  void watch_signs();
  void judge(const Json& result);

  /// The gateway is away from the broker, until gap_ended(). With `lossy`, the commands that have
  /// no result yet, and those that are sent meanwhile, may never get one.
  void gap_began(bool lossy);
  void gap_ended();
  bool is_in_gap() const { return !gaps_.empty() && gaps_.back().ended == never; }

  /// The devices whose commands may have been lost, so that their sender would repeat them.
  std::set<std::string> unanswered() const;
  void check_results() const;

 private:
  struct Entry {
    std::string device;
    std::string text;
    bool is_one_shot;
    bool was_kept;  // by the broker, for a gateway that was not connected
    TimePoint sent;
    bool may_be_lost = false;
    bool seen = false;
    int results = 0;
  };

  struct Gap {
    TimePoint began;
    TimePoint ended;
    bool lossy;
  };

  bool was_near_gap(const Entry& entry) const;

  Rig& rig_;
  Words& broken_;
  std::vector<Entry> entries_;
  std::vector<Gap> gaps_;
};

}  // namespace signgate::test
