#pragma once

#include <map>
#include <vector>

#include "store/history_event.hpp"

namespace signgate::store {

/// Which signs showed a page the last time that it was active, and which did not.
class RollCall {
 public:
  /// `ids` are the names that its page may have.
  explicit RollCall(std::vector<std::string> ids) : ids_(std::move(ids)) {}

  /// The history's events, oldest first.
  void take(const Event& event);

  /// Whether the page becomes active anew with this event, so that the answers so far are final.
  bool is_superseded_by(const Event& event) const;
  /// Forgets those.
  void start_over();

  /// One for each sign, by name: `shown`, with its evidence and the seconds that it took, or
  /// `missed`. None if the history does not know the page.
  std::vector<Event> answers() const;
  /// From when the first of them was to show it, until the last was; no_date if one still is.
  std::pair<WallTime, WallTime> span() const;
  /// A flood kept the history from noting all the signs that were to show it.
  bool may_lack_signs() const;

 private:
  /// The last time that one sign was to show it.
  struct Turn {
    Event due;
    std::optional<Event> shown;
    std::optional<WallTime> lost_at;  // the sign went out of reach while it showed it
    std::string first_gap;            // in words, once it is over
    WallTime ended = no_date;
    bool may_go_on = false;  // only a restart or a reload has ended it
  };

  struct Sign {
    std::optional<Turn> turn;
    std::optional<Event> on_face;
  };

  void note_start_or_stop(const Event& event);
  static void note_absence(Turn& turn, const Event& event);
  static bool goes_on(const Sign& sign, const Event& due);
  static void begin(Sign& sign, const Event& event);
  static void interrupt(Sign& sign, WallTime at);
  static void note_shown(Sign& sign, const Event& event);
  /// The turns that overlap the last one, or one that does.
  std::vector<const Turn*> last_turns() const;

  std::vector<std::string> ids_;
  std::map<std::string, Sign> signs_;
  std::optional<WallTime> flooded_at_;
};

}  // namespace signgate::store
