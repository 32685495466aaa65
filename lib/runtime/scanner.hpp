#pragma once

#include "device/family.hpp"
#include "link/link.hpp"

namespace signgate::runtime {

/// Sends each address the family's probe, which only reads, and tells `each` of it. Returns the
/// addresses that answered. Blocks.
Result<std::vector<int>> scan(const link::Settings& port,
                              const std::shared_ptr<const device::Family>& family,
                              const std::vector<int>& addresses, Duration timeout,
                              const std::function<void(int address, bool found)>& each);

}  // namespace signgate::runtime
