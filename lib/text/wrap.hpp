#pragma once

#include "text/panel.hpp"

namespace signgate::text {

/// Breaks a one-line message at spaces to fill the panel's rows. What does not fit stays on the
/// last.
Markup wrapped(const Markup& markup, const Panel& panel);

/// So that all of it can be read: wrapped where that is enough, and else with the lines that are
/// too wide scrolling. Variables are taken to be as wide as their samples.
Markup flowed(const Markup& markup, const Panel& panel,
              const std::function<std::string(const std::string&)>& sample_of);

}  // namespace signgate::text
