#pragma once

#include "config/plant.hpp"
#include "device/driver.hpp"

namespace signgate::check {

/// What the plant file asks of one wire.
struct BusLoad {
  double polling = 0;  // the share of the wire that polls need
  Duration round{};    // the time in which every value can change once, beside the polls
};

BusLoad load_of(const config::Bus& bus, const std::vector<device::Driver::Demand>& demands);

/// Warns if the wire cannot carry it.
void check_load(const BusLoad& load, const config::Bus& bus,
                const std::vector<const config::Device*>& devices,
                config::Diagnostics& diagnostics);

}  // namespace signgate::check
