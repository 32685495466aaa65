#pragma once

#include <cstdint>
#include <utility>

#include "base/strings.hpp"

namespace signgate::mqtt {

/// Whether we were the last to read the broker's session. Each run signs its markers, and the
/// broker retains the last, so that whoever has had the session in between has left another name
/// there.
class Readership {
 public:
  /// `earlier_runs` are those whose state this run has taken up.
  Readership(Words earlier_runs, std::string run) : runs_(std::move(earlier_runs)) {
    // The last few may never have reached the broker.
    constexpr std::size_t most_runs = 8;
    while (runs_.size() >= most_runs) runs_.erase(runs_.begin());
    runs_.push_back(std::move(run));
  }

  /// For the next run.
  const Words& runs() const { return runs_; }

  std::string signed_marker(std::uint64_t number) const {
    return runs_.back() + " " + std::to_string(number);
  }

  /// For each marker that comes. True if it is a stranger's.
  bool note(std::string_view marker) {
    const Words parts = split(marker, ' ');
    const bool is_signed = parts.size() == 2;  // release 1.1 did not sign
    if (!is_signed || contains(runs_, parts[0])) return false;
    has_met_stranger_ = true;
    return true;
  }

  /// True once after a stranger's has come.
  bool take_stranger() { return std::exchange(has_met_stranger_, false); }

 private:
  Words runs_;  // this one last
  bool has_met_stranger_ = false;
};

}  // namespace signgate::mqtt
