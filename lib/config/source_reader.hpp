#pragma once

#include "config/device.hpp"
#include "config/section.hpp"

namespace signgate::config {

/// From those of the source keys that the section has.
Source read_source(const Section& section);

/// For a source that is no alarm table's, where `{machine}` in its topic is no wildcard.
void warn_of_named_levels(const Source& source, Diagnostics& diagnostics);

}  // namespace signgate::config
