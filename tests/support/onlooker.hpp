#pragma once

#include "device/verify_session.hpp"
#include "support/rig.hpp"

namespace signgate::test {

struct Verified {
  Result<> result;
  device::VerifySession::Findings findings;
  Words told;
  Duration took{};
};

/// Runs `signgate verify` on the rig's "sign", whose gateway must be stopped. The person answers by
/// looking at the simulator.
Verified verify_sign(Rig& rig, bool with_person);

}  // namespace signgate::test
