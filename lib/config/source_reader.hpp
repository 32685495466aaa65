#pragma once

#include "config/section.hpp"
#include "config/source.hpp"

namespace signgate::config {

/// Parses and checks what the section's keys have not filled in by themselves.
void finish_source(Source& source, const Section& section);

/// For a source that is no alarm table's, where `{machine}` in its topic is no wildcard.
void warn_of_named_levels(const Source& source, Diagnostics& diagnostics);

}  // namespace signgate::config
