#pragma once

#include <deque>

#include "state/state_keeper.hpp"

namespace signgate::state {

/// Results that wait, in order, for their commands' changes to be on disk.
class HeldResults {
 public:
  struct Entry {
    std::string device;
    device::Request request;
    device::Verdict verdict;
    StateKeeper::Ticket ticket = 0;  // 0: it has nothing to store
    TimePoint until = never;
  };

  void add(Entry entry) { entries_.push_back(std::move(entry)); }

  /// The next one that may go out. If its change is not on disk by now, it says so.
  std::optional<Entry> take(const StateKeeper& keeper, TimePoint now) {
    constexpr Duration longest_hold = 3s;
    constexpr std::size_t most_held = 4096;
    for (auto at = entries_.rbegin(); at != entries_.rend() && at->until == never; ++at)
      at->until = now + longest_hold;
    if (entries_.empty()) return std::nullopt;
    const bool done = keeper.is_done(entries_.front().ticket);
    if (!done && now < entries_.front().until && entries_.size() < most_held) return std::nullopt;
    Entry entry = std::move(entries_.front());
    entries_.pop_front();
    if (entry.ticket != 0 && (!done || !keeper.is_healthy())) entry.verdict.data["stored"] = false;
    return entry;
  }

  TimePoint due(const StateKeeper& keeper) const {
    if (entries_.empty()) return never;
    const Entry& next = entries_.front();
    return keeper.is_done(next.ticket) || next.until == never ? long_ago : next.until;
  }

  bool is_empty() const { return entries_.empty(); }

 private:
  std::deque<Entry> entries_;
};

}  // namespace signgate::state
