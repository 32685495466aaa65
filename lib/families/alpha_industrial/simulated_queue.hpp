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
  int read(std::size_t place) const;

  /// False if it is full.
  bool add(int slot, bool by_download = false);
  void remove(int slot);
  void clear();

 private:
  const device::Simulator& sign_;
  std::vector<int> entries_;
  std::set<int> downloaded_;
  std::array<int, 64> registers_{};
};

}  // namespace signgate::alpha_industrial
