#pragma once

#include "config/device.hpp"
#include "config/section.hpp"

namespace signgate::config {

/// From those of the source keys that the section has.
Source read_source(const Section& section);

}  // namespace signgate::config
