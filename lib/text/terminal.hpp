#pragma once

#include "text/render.hpp"

namespace signgate::text {

/// The picture in a frame, one string for each terminal line. It uses half blocks if they fit
/// into `columns`, and Braille dots, at half the size, if not.
Words draw_in_terminal(const Picture& picture, int columns, bool color);

/// One line of text in its colours.
std::string colored_text(const Markup& markup);

}  // namespace signgate::text
