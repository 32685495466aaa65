#pragma once

#include <set>
#include "device/rotation.hpp"

namespace signgate::device {

/// A page is now to be shown on a sign, or no longer is, whatever the sign does about it.
struct DueChange {
  enum class Kind { begun, renewed, ended };  // renewed: a notice has been posted again

  Kind kind;
  const std::string& id;
  bool is_emergency = false;
};

/// Works those out for one sign, so that a roll call knows which signs to ask for.
class DueTracker {
 public:
  using Tell = std::function<void(const DueChange&)>;

  explicit DueTracker(Tell tell) : tell_(std::move(tell)) {}

  /// All but the active alarms below an emergency, of which there may be thousands.
  void see(const std::vector<const Page*>& pages);
  /// The first of those, and the pages of lists, of which it leaves out the `routine` ones.
  void see_alarms(const Words& before, const Words& now, const std::set<std::string>& routine);

 private:
  struct Due {
    std::uint64_t edition = 0;
    bool is_emergency = false;
  };

  Tell tell_;
  std::map<std::string, Due> due_;
  std::set<std::string> routine_;
};

}  // namespace signgate::device
