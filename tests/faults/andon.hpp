#pragma once

#include "support/dice.hpp"
#include "support/rig.hpp"

namespace signgate::test {

/// Stations whose calls latch, each with a light. The gateway shares them with a second one, which
/// never fails. A press is retained at QoS 0, so a gap hides the whole of it.
class Andon {
 public:
  Andon(Rig& rig, Peer& second, std::uint32_t seed, Words& broken);

  /// Returns what it did, for the story.
  std::string make_traffic();
  /// Once all has long been quiet, both gateways and the lights have exactly the open calls.
  void check_both();

 private:
  struct Station {
    bool is_pressed = false;
    bool is_calling = false;
    TimePoint changed_at = long_ago;
  };

  std::string toggle(const std::string& name);
  std::string reset(const std::string& name);

  Rig& rig_;
  Peer& second_;
  Dice dice_;
  Words& broken_;
  std::map<std::string, Station> stations_{{"a", {}}, {"b", {}}};
};

}  // namespace signgate::test
