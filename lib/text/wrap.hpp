#pragma once

#include "text/panel.hpp"

namespace signgate::text {

/// Breaks a one-line message at spaces to fill the panel's rows. What does not fit stays on the
/// last.
Markup wrapped(const Markup& markup, const Panel& panel);

}  // namespace signgate::text
