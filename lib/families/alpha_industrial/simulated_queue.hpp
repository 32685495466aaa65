#pragma once

#include <array>
#include <set>

#include "device/simulator.hpp"

namespace signgate::alpha_industrial {

/// A simulated sign's queue, and the registers through which it is read.
class SimulatedQueue {
 public:
  explicit SimulatedQueue(const device::Simulator& sign) : sign_(sign) {}

  const std::vector<int>& entries() const { return entries_; }

  int read(std::size_t place) const {
    if (sign_.has("queue_reads_zeros")) return 0;
    const int entry = registers_.at(place);
    return entry == 0 && sign_.has("empty_entry_reads_4095") ? 4095 : entry;
  }

  /// False if it is full.
  bool add(int slot, bool by_download = false) {
    if (by_download) downloaded_.insert(slot);
    if (contains(entries_, slot) && !sign_.has("add_makes_copies")) return true;
    if (entries_.size() == registers_.size()) return false;
    registers_.at(sign_.has("queue_has_holes") ? *index_of(registers_, 0) : entries_.size()) = slot;
    entries_.push_back(slot);
    return true;
  }

  void remove(int slot) {
    const auto entry = std::ranges::find(entries_, slot);
    if (entry == entries_.end() ||
        (downloaded_.contains(slot) && sign_.has("download_stays_queued")))
      return;
    entries_.erase(entry);
    if (sign_.has("queue_has_holes")) {
      registers_.at(*index_of(registers_, slot)) = 0;
      return;
    }
    std::ranges::copy(entries_, registers_.begin());
    if (!sign_.has("queue_has_stale_tail")) registers_.at(entries_.size()) = 0;
  }

  void clear() {
    entries_.clear();
    downloaded_.clear();
    registers_ = {};
  }

 private:
  const device::Simulator& sign_;
  std::vector<int> entries_;
  std::set<int> downloaded_;
  std::array<int, 64> registers_{};
};

}  // namespace signgate::alpha_industrial
