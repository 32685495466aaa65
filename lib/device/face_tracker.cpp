#include "device/face_tracker.hpp"

namespace signgate::device {
namespace {

std::pair<std::string, std::uint64_t> key_of(const Page& page) {
  return {page.id, page.kind == Page::Kind::notice ? page.edition : 0};
}

}  // namespace

bool FaceTracker::is_watching() const {
  const std::vector<Page>& pages = playlist_.lineup().pages();
  return !seen_.empty() || std::ranges::any_of(pages, [&](const Page& page) {
    return playlist_.is_noteworthy(page);
  });
}

void FaceTracker::tell_shown(Seen& seen) {
  if (!seen.is_told) tell_(seen.change);
  seen.is_told = true;
}

void FaceTracker::see(const std::vector<HeldPage>& face, Evidence evidence) {
  const Lineup& lineup = playlist_.lineup();
  const bool is_settled = evidence != Evidence::pending;
  for (const HeldPage& held : face) {
    const Page* page = lineup.find(held.name);
    // Until the sign is settled, a notice may still have the words before.
    if (page == nullptr || !playlist_.is_noteworthy(*page) ||
        (page->kind == Page::Kind::notice && !is_settled))
      continue;
    Seen& seen = seen_[key_of(*page)];
    if (seen.is_told && (seen.change.evidence == Evidence::confirmed || !held.confirmed)) continue;
    seen = {{true, page->id, held.markup ? text::plain_text(*held.markup) : "", page->priority,
             held.confirmed ? Evidence::confirmed : Evidence::sent}};
    if (is_settled || held.confirmed) tell_shown(seen);
  }
  for (auto at = seen_.begin(); at != seen_.end();) {
    Seen& seen = at->second;
    const Page* page = lineup.find(seen.change.id);
    if (!index_named(face, seen.change.id)) tell_shown(seen);
    const bool stays =
        (page != nullptr ? key_of(*page) == at->first && page->priority == lineup.top_priority()
                         : takes_turns(at->first, seen.change.priority));
    if (!is_settled || (stays && evidence != Evidence::unknown)) {
      ++at;
      continue;
    }
    tell_shown(seen);
    tell_({false, seen.change.id, seen.change.text, seen.change.priority, evidence});
    at = seen_.erase(at);
  }
}

bool FaceTracker::takes_turns(const Key& key, config::Priority priority) const {
  const NoticeBoard::Entry* notice = playlist_.notices().find(key.first);
  return priority == playlist_.lineup().top_priority() &&
         playlist_.rotation().takes_turns(key.first) &&
         (notice == nullptr || notice->page.edition == key.second);
}

}  // namespace signgate::device
