#pragma once

#include "support/dice.hpp"
#include "support/rig.hpp"

namespace signgate::test {

/// A table that the gateway shares with a second one, which never fails. Its faults are retained at
/// QoS 0, so a gap hides their ends. The desk knows only what was published, and when.
class CallDesk {
 public:
  CallDesk(Rig& rig, Peer& second, Dice& dice, Words& broken);

  /// Returns what it did, for the story.
  std::string make_traffic();
  /// No alarm may be acknowledged that nobody has seen, or shelved for longer than was last asked.
  void check_second_gateway();
  /// Once all has long been quiet, both must also have all that the second one was told.
  void check_both();

 private:
  struct Call {
    bool is_active = false;
    bool may_be_acknowledged = false;
    bool must_be_acknowledged = false;
    TimePoint acknowledged_at = long_ago;
    TimePoint shelved_until = long_ago;
  };

  std::string toggle(const std::string& station);
  std::string acknowledge(const std::string& station);
  std::string shelve(const std::string& station);
  void check(gateway::Plant& plant, const std::string& who, bool is_final);

  Rig& rig_;
  Dice& dice_;
  Words& broken_;
  Peer& second_;
  std::map<std::string, Call> calls_{{"a", {}}, {"b", {}}};
};

}  // namespace signgate::test
