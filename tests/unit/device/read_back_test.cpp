#include "device/read_back.hpp"

#include "unit/checks.hpp"

namespace signgate::test::read_back {

TEST_CASE(
    "a reading is useless after three failures in a row, and is tried again ever more rarely") {
  device::ReadBack reading;
  TimePoint now;
  for (int i = 0; i < 2; ++i) reading.failed(now);
  reading.agreed();
  for (int i = 0; i < 2; ++i) reading.failed(now);
  CHECK(reading.is_useful());
  int tries = 0;
  for (reading.failed(now); now < TimePoint(24h); now += 1s) {
    device::Turn turn(device::Urgency::check, now);
    if (reading.is_worth_trying(turn)) {
      ++tries;
      reading.failed(now);
    }
  }
  CHECK(reading.has_stopped_working());
  CHECK(tries > 24);
  CHECK(tries < 40);
  reading.agreed();
  CHECK(reading.is_useful());
}

TEST_CASE("a reading that lies, or is switched off, is never tried") {
  device::Turn turn(device::Urgency::check, TimePoint(1000h));
  device::ReadBack lying;
  lying.give_up();
  CHECK(!lying.is_worth_trying(turn));
  const device::ReadBack off(false);
  CHECK(!off.is_worth_trying(turn));
  CHECK(!off.has_stopped_working());
}

}  // namespace signgate::test::read_back
