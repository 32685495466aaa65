#include "check/checks.hpp"
#include "device/emergency_broadcast.hpp"

namespace signgate::check {

namespace {

double seconds_for(const device::Driver::Traffic& traffic, const config::Bus& bus) {
  return traffic.bytes * to_seconds(bus.wire.time_of(1000)) / 1000 +
         traffic.frames * to_seconds(bus.gap + 3ms) + to_seconds(traffic.pauses);
}

text::Markup emergency_of(const config::Device& device) {
  std::optional<text::Markup> longest;
  for (const config::Message& message : device.messages) {
    if (message.priority == config::Priority::emergency && message.markup &&
        (!longest || text::plain_text(*message.markup).size() > text::plain_text(*longest).size()))
      longest = message.markup;
  }
  return text::with_values(longest.value_or(text::Markup{{{{{.text = "EVACUATE"}}}}}),
                           [](const std::string&) { return "0"; });
}

}  // namespace

EmergencyTime emergency_time_of(const config::Bus& bus,
                                const std::vector<const device::Driver*>& drivers) {
  std::vector<std::pair<const device::Driver*, text::Markup>> signs;
  double seconds = 0;
  for (const device::Driver* driver : drivers) {
    if (!driver->context().config.family->is_sign) continue;
    const text::Markup& words =
        signs.emplace_back(driver, emergency_of(driver->context().config)).second;
    seconds += seconds_for(driver->emergency_traffic(text::sample_of(words)), bus);
  }
  const bool may_broadcast = bus.all_listed && signs.size() == drivers.size() && signs.size() > 1;
  const auto broadcast = may_broadcast ? device::common_broadcast(signs) : std::nullopt;
  if (broadcast)
    seconds =
        seconds_for({static_cast<double>(broadcast->request.size()), 1, broadcast->pause}, bus);
  return {from_seconds(seconds), signs.size(), broadcast.has_value()};
}

BusLoad load_of(const config::Bus& bus, const std::vector<device::Driver::Demand>& demands) {
  BusLoad load;
  for (const device::Driver::Demand& demand : demands) {
    load.polling += seconds_for(demand.each_second, bus);
    load.round += from_seconds(seconds_for(demand.each_round, bus));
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
