#include "device/due_tracker.hpp"

namespace signgate::device {

void DueTracker::see(const std::vector<const Page*>& pages) {
  std::map<std::string, Due> before = std::exchange(due_, {});
  for (const Page* page : pages) {
    due_[page->id] = {page->edition, page->is_emergency()};
    const auto known = before.extract(page->id);
    if (!known) {
      tell_({DueChange::Kind::begun, page->id, page->is_emergency()});
    } else if (known.mapped().edition != page->edition) {
      tell_({page->kind == Page::Kind::notice ? DueChange::Kind::renewed : DueChange::Kind::begun,
             page->id, page->is_emergency()});
    }
  }
  for (const auto& [id, due] : before) tell_({DueChange::Kind::ended, id, due.is_emergency});
}

void DueTracker::see_alarms(const Words& before, const Words& now,
                            const std::set<std::string>& routine) {
  if (before == now && routine == routine_) return;
  std::set<std::string_view> gone(before.begin(), before.end());
  for (const std::string& id : std::exchange(routine_, routine)) gone.erase(id);
  for (const std::string& id : now) {
    if (!routine.contains(id) && gone.erase(id) == 0 && !due_.contains(id))
      tell_({DueChange::Kind::begun, id});
  }
  for (const std::string& id : before) {
    if (gone.contains(id) && !due_.contains(id)) tell_({DueChange::Kind::ended, id});
  }
}

}  // namespace signgate::device
