#pragma once

#include <cstdint>

#include "base/strings.hpp"

namespace signgate::test {

/// One plant's life on a fake clock: traffic under random faults, and then peace. Returns the
/// promises that were broken. Without `repair`, read-back and repainting are switched off.
Words run_episode(std::uint32_t seed, bool repair, bool verbose);

}  // namespace signgate::test
