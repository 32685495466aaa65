// Interprets a reading of the queue. The manuals leave its layout open, so holes, stale entries and
// copies are allowed for.
#include <cassert>
#include "families/alpha_industrial/queue.hpp"

namespace signgate::alpha_industrial {

Step Queue::read(bool whole, std::function<void(const Findings&)> use) {
  const auto expected = static_cast<int>(present_.size() + uncertain_.size());
  const int enough = std::max(expected, extent_ + static_cast<int>(added_.size())) + 2;
  const int count =
      whole || view_ == View::too_short ? queue_length : std::min(enough, queue_length);
  Step step = read_back_.watch(
      requests_.read(queue_register, count,
                     [this, use = std::move(use)](const std::vector<Word>& values, TimePoint) {
                       read_back_.agreed();
                       has_noticed_blindness_ = false;
                       if (!take_reading(values)) return;
                       const Findings findings = compare_with_reading();
                       notice_blindness();
                       use(findings);
                     }));
  step.on_silence([this](TimePoint) { notice_blindness(); });
  return step.on_refusal(step.take_silence).ignore_refusal();
}

/// False if it was too short to tell.
bool Queue::take_reading(const std::vector<Word>& values) {
  std::vector<int> entries;
  int extent = 0;
  for (int at = 0; at < std::ssize(values); ++at) {
    // Anything else may stand for an empty place, the background message's number too.
    if (values[at] < 1 || values[at] > last_slot) continue;
    entries.push_back(values[at]);
    extent = at + 1;
  }
  added_.erase(background_slot);
  const bool lacks_added =
      std::ranges::any_of(added_, [&](int slot) { return !contains(entries, slot); });
  const bool is_too_short =
      values.size() < queue_length &&
      (extent == std::ssize(values) || (lacks_added && unlisted_in_a_row_ == 1));
  view_ = is_too_short ? View::too_short : View::current;
  if (is_too_short) return false;
  has_holes_ = has_holes_ || extent > std::ssize(entries);
  extent_ = has_holes_ && change_ != Change::cleared ? std::max(extent_, extent) : extent;
  listed_ = std::move(entries);
  return true;
}

Queue::Findings Queue::compare_with_reading() {
  assert(view_ == View::current);
  Findings findings{.is_first = !has_been_read()};
  experience_ = std::max(experience_, Experience::read);
  account_for_missing(findings);
  std::erase_if(removals_, [&](const auto& removal) { return !lists(removal.first); });
  const std::set<int> expected = std::exchange(uncertain_, {});
  if (expected.contains(background_slot)) uncertain_.insert(background_slot);
  for (const int slot : std::set(listed_.begin(), listed_.end())) {
    if (has(slot)) continue;
    if (is_ours(slot)) {
      account_for_lingering(slot);
      continue;
    }
    present_.push_back(slot);
    if (polluted_ && !expected.contains(slot)) clock_entries_.push_back(slot);
    findings.newcomers.push_back(slot);
    findings.foreign_have_changed = true;
  }
  if (mode_ == Mode::unknown)
    mode_ = listed_.empty() ? Mode::clean : listed_.size() == 1 ? Mode::priority : Mode::add_remove;
  added_.clear();
  last_download_.reset();
  change_ = Change::none;
  return findings;
}

void Queue::account_for_missing(Findings& findings) {
  std::vector<int> missing = present_;
  std::erase_if(missing, [&](int slot) { return lists(slot) || slot == background_slot; });
  std::erase_if(present_, [&](int slot) { return contains(missing, slot); });
  const auto any_missing = [&](auto test) { return std::ranges::any_of(missing, test); };
  const bool ours_are_missing = any_missing([&](int slot) { return is_ours(slot); });

  findings.foreign_have_changed = any_missing([&](int slot) { return !is_ours(slot); });

  const bool download_is_alone = last_download_ && listed_ == std::vector{*last_download_};
  if (last_download_ && lists(*last_download_) && listed_.size() > 1) replaces_ = false;
  if (download_is_alone && (ours_are_missing || replaces_)) {
    if (!replaces_) memory_changed_();
    replaces_ = true;
    for (const int slot : missing) {
      if (is_ours(slot)) {
        displaced_.insert(slot);
      } else {
        restore_.push_back(slot);
      }
    }
    // A power loss just before the download looks the same.
    findings.ours_are_unlisted = ours_are_missing;
    return;
  }
  constexpr int most_unlisted = 3;
  if (any_missing([&](int slot) { return added_.contains(slot); })) {
    ++unlisted_in_a_row_;
    if (unlisted_in_a_row_ >= most_unlisted) read_back_.give_up();
  } else if (!added_.empty()) {
    unlisted_in_a_row_ = 0;
    experience_ = Experience::has_listed_ours;
  }
  findings.ours_are_unlisted = ours_are_missing;
  findings.ours_are_missing = ours_are_missing && has_listed_ours();
}

/// One of ours is listed that we do not know to be there.
void Queue::account_for_lingering(int slot) {
  uncertain_.insert(slot);
  const auto removal = removals_.find(slot);
  if (removal == removals_.end() || removal->second < 2) return;
  // The sign may hold on to a download, or to a copy. Otherwise the register is only stale.
  const bool may_be_there =
      came_by_download_.contains(slot) || std::ranges::count(listed_, slot) > 1;
  if (may_be_there && change_ != Change::cleared) {
    clear_owed_ = true;
  } else {
    read_back_.give_up();
  }
}

}  // namespace signgate::alpha_industrial
