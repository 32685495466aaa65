#include "logic/combination.hpp"

namespace signgate::logic {

Combination::Combination(config::Condition::Kind kind, std::vector<Condition*> parts,
                         std::size_t number, Outdated& outdated)
    : kind_(kind), parts_(std::move(parts)), number_(number), outdated_(outdated) {
  for (Condition* part : parts_) part->add_observer(*this);
}

void Combination::condition_changed() { outdated_.emplace(number_, this); }

void Combination::compute(TimePoint now) {
  using enum config::Condition::Kind;
  // One false part settles `all`, and one true part `any`, or `not`, which is its opposite.
  const bool decisive = kind_ != all;
  bool is_decided = false;
  bool is_decided_for_certain = false;
  bool is_open = false;
  bool are_verified = true;
  for (const Condition* part : parts_) {
    is_decided = is_decided || part->truth() == decisive;
    is_decided_for_certain =
        is_decided_for_certain || (part->truth() == decisive && part->is_verified());
    is_open = is_open || !part->truth().has_value();
    are_verified = are_verified && part->is_verified();
  }
  if (is_open && !is_decided) return void(settle(std::nullopt, false, now));
  settle(is_decided == (kind_ == any), is_decided_for_certain || are_verified, now);
}

}  // namespace signgate::logic
