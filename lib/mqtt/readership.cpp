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

bool Readership::note(std::string_view marker) {
  const Words parts = split(marker, ' ');
  const bool is_signed = parts.size() == 2;  // release 1.1 did not sign
  if (!is_signed || contains(runs_, parts[0])) return false;
  has_met_stranger_ = true;
  return true;
}

}  // namespace signgate::mqtt
