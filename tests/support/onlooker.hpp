#pragma once

#include "device/examination.hpp"
#include "support/rig.hpp"

namespace signgate::test {

struct Verified {
  Result<> result;
  device::Examination::Findings findings;
  Words told;
  Duration took{};
};

/// Runs `signgate verify` on the rig's "sign", whose gateway must be stopped. The person answers by
/// looking at the simulator.
Verified verify_sign(Rig& rig, bool with_person);

}  // namespace signgate::test
