#pragma once

#include "text/panel.hpp"

namespace signgate::text {

/// A message of literals as one sign draws it.
using Draw = std::function<Markup(const Markup&)>;

/// In words, all that a sign draws otherwise than it is written. It is found by comparing the two,
/// so a driver cannot change a message without saying so.
Words losses_in(const Markup& written, const Panel& panel, const Draw& draw);

}  // namespace signgate::text
