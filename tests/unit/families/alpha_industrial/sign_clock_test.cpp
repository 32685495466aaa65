#include "unit/families/alpha_industrial/parts.hpp"

namespace signgate::test::inview_parts {

TEST_CASE("sign clock: it waits for the other signs, and owes a clear after its last frame") {
  Parts parts;
  parts.clock.on_frame = [](bool) {};
  device::Turn early(device::Urgency::poll, parts.rig.now);
  parts.clock.begin_if_due(early, device::ClockUse::shown, parts.rig.now + 1s);
  CHECK(!parts.clock.is_being_set());
  device::Turn turn(device::Urgency::poll, parts.rig.now += 1s);
  parts.clock.begin_if_due(turn, device::ClockUse::shown, parts.rig.now);
  CHECK(parts.run_all([&] { return parts.clock.next_part(); }) ==
        Words{"set the time", "set the date", "set the weekday"});
  CHECK(parts.sign.queue.owes_clear());
  CHECK(parts.clock.done_at() > parts.rig.now);
}

}  // namespace signgate::test::inview_parts
