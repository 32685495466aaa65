#include "device/idle_cache.hpp"

#include "unit/checks.hpp"

namespace signgate::test {

TEST_CASE("a device is not asked again until its wake time, or news on its bus") {
  using bus::Urgency;
  std::uint64_t bus_revision = 0;
  device::IdleCache idle(bus_revision);
  device::IdleCache neighbour(bus_revision);
  const TimePoint now(1h);
  idle.note_idle(Urgency::poll, now, now + 1s);
  idle.note_idle(Urgency::check, now, never);
  CHECK(idle.is_idle(Urgency::poll, now + 999ms));
  CHECK(!idle.is_idle(Urgency::poll, now + 1s));
  CHECK(!idle.is_idle(Urgency::check, now + 2s));
  CHECK(!idle.is_idle(Urgency::alarm, now));
  neighbour.clear_whole_bus();
  CHECK(!idle.is_idle(Urgency::poll, now));
}

}  // namespace signgate::test
