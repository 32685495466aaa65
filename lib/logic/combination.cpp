#include "logic/combination.hpp"

namespace signgate::logic {

Combination::Combination(config::Condition::Kind kind, std::vector<Condition*> parts,
                         UpdateQueue& updates)
    : Derived(updates), kind_(kind), parts_(std::move(parts)) {
  for (Condition* part : parts_) part->add_observer(*this);
}

template <class TruthOf>
std::optional<bool> Combination::combine(TruthOf truth_of) const {
  bool is_decided = false;
  bool is_open = false;
  for (const Condition* part : parts_) {
    const std::optional<bool> truth = truth_of(*part);
    is_decided = is_decided || truth == decisive();
    is_open = is_open || !truth.has_value();
  }
  if (is_open && !is_decided) return std::nullopt;
  return is_decided == (kind_ == config::Condition::Kind::any);
}

WallTime Combination::compute(TimePoint now, WallTime /*wall*/) {
  const auto outcome = combine([](const Condition& part) { return part.truth(); });
  const auto settles_it = [&](const Condition* part) {
    return part->truth() == decisive() && part->is_verified();
  };
  const bool verified =
      std::any_of(parts_.begin(), parts_.end(), settles_it) ||
      std::all_of(parts_.begin(), parts_.end(), std::mem_fn(&Condition::is_verified));
  settle(outcome, outcome.has_value() && verified, now);
  return no_date;
}

std::optional<bool> Combination::truth_at(WallTime time) const {
  if (latch() != nullptr) return truth();
  return combine([&](const Condition& part) { return part.truth_at(time); });
}

WallTime Combination::next_edge(WallTime after) const {
  WallTime edge = no_date;
  for (const Condition* part : parts_) edge = std::min(edge, part->next_edge(after));
  return edge;
}

}  // namespace signgate::logic
