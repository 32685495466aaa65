#pragma once

#include "config/plant.hpp"

namespace signgate::config {

/// With their patterns and the groups in them written out as devices.
std::vector<Group> read_groups(const Section& top, const std::vector<Device>& devices);

}  // namespace signgate::config
