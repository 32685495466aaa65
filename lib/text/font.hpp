#pragma once

#include <array>
#include <cstdint>

#include "text/markup.hpp"

// One 5 x 7 face stands in for the signs' own fonts, which their makers do not publish.
namespace signgate::text {

inline constexpr int glyph_width = 5;
inline constexpr int glyph_height = 7;

/// Rows from the top; bit 4 is the leftmost pixel.
using Glyph = std::array<std::uint8_t, glyph_height>;

Glyph glyph_of(char32_t character);

int height_of(Font font);
int height_of(const Style& style);
int height_of(const Line& line);

}  // namespace signgate::text
