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
  std::optional<Entry> take(const StateKeeper& keeper, TimePoint now);
  TimePoint due(const StateKeeper& keeper) const;
  bool is_empty() const { return entries_.empty(); }

 private:
  std::deque<Entry> entries_;
};

}  // namespace signgate::state
