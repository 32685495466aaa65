#include "mqtt/readership.hpp"

namespace signgate::mqtt {

Readership::Readership(Words earlier_runs, std::string run) : runs_(std::move(earlier_runs)) {
  // The last few may never have reached the broker.
  constexpr std::size_t most_runs = 8;
  while (runs_.size() >= most_runs) runs_.erase(runs_.begin());
  runs_.push_back(std::move(run));
}

std::string Readership::signed_marker(std::uint64_t number) const {
  return runs_.back() + " " + std::to_string(number);
}

void Readership::note(std::string_view marker) {
  const Words parts = split(marker, ' ');
  if (parts.size() != 2) return;  // release 1.1 did not sign
  if (!contains(runs_, parts[0])) has_met_stranger_ = true;
}

}  // namespace signgate::mqtt
