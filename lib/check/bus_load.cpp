#include "check/checks.hpp"

namespace signgate::check {

BusLoad load_of(const config::Bus& bus, const std::vector<device::Driver::Demand>& demands) {
  const auto time_of = [&](const device::Driver::Traffic& traffic) {
    return traffic.bytes * to_seconds(bus.wire.time_of(1000)) / 1000 +
           traffic.frames * to_seconds(bus.gap + 3ms) + to_seconds(traffic.pauses);
  };
  BusLoad load;
  for (const device::Driver::Demand& demand : demands) {
    load.polling += time_of(demand.each_second);
    load.round += from_seconds(time_of(demand.each_round));
  }
  // Against values, polls are held to a quarter of the wire.
  load.round = from_seconds(to_seconds(load.round) / (1 - std::min(load.polling, 0.25)));
  return load;
}

void check_load(const BusLoad& load, const config::Bus& bus,
                const std::vector<const config::Device*>& devices,
                config::Diagnostics& diagnostics) {
  if (load.polling > 0.9) {
    diagnostics.warn(bus.at,
                     "bus {} cannot carry its polls: they need {:.0f}% of the wire, and will come "
                     "late; poll less often",
                     quote(bus.name), 100 * load.polling);
  }
  Duration tolerable = 3s;
  for (const config::Device* device : devices) {
    for (const config::Variable& variable : device->variables)
      tolerable = std::min(tolerable, variable.stale_after.value_or(tolerable));
  }
  if (load.round > tolerable) {
    diagnostics.warn(bus.at,
                     "bus {} cannot carry all its values within {}: when they all change, a round "
                     "takes {:.1f} s; split the bus, or raise the baud rate",
                     quote(bus.name), format_duration(tolerable), to_seconds(load.round));
  }
}

}  // namespace signgate::check
