#include "state/held_results.hpp"

namespace signgate::state {

std::optional<HeldResults::Entry> HeldResults::take(const StateKeeper& keeper, TimePoint now) {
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

TimePoint HeldResults::due(const StateKeeper& keeper) const {
  if (entries_.empty()) return never;
  const Entry& next = entries_.front();
  return keeper.is_done(next.ticket) || next.until == never ? long_ago : next.until;
}

}  // namespace signgate::state
