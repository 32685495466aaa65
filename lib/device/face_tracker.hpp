#pragma once

#include "device/driver.hpp"
#include "device/playlist.hpp"

namespace signgate::device {

/// How sure the gateway is of what a sign shows.
enum class Evidence { confirmed, sent, pending, unknown };

inline std::string_view name_of(Evidence evidence) {
  constexpr std::array names{"confirmed", "sent", "pending", "unknown"};
  return entry_for(names, evidence);
}

/// An alarm or a notice has gone onto a sign, or come off it.
struct FaceChange {
  bool is_shown;
  std::string id;
  std::string text;
  config::Priority priority;
  Evidence evidence;
};

/// Works those out from what the sign holds. A page stays on its sign while it takes turns there.
class FaceTracker {
 public:
  FaceTracker(const Playlist& playlist, std::function<void(const FaceChange&)> tell)
      : playlist_(playlist), tell_(std::move(tell)) {}

  /// False while the face is of no interest.
  bool is_watching() const;

  /// `evidence` is the device's, as in its state.
  void see(const std::vector<HeldPage>& face, Evidence evidence);

 private:
  using Key = std::pair<std::string, std::uint64_t>;  // a page's id, and a notice's edition
  struct Seen {
    FaceChange change;
    bool is_told = false;
  };

  bool takes_turns(const Key& key, config::Priority priority) const;
  void tell_shown(Seen& seen);

  const Playlist& playlist_;
  std::function<void(const FaceChange&)> tell_;
  std::map<Key, Seen> seen_;
};

}  // namespace signgate::device
