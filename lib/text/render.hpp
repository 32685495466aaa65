#pragma once

#include <cstdint>

#include "text/panel.hpp"

// The one renderer behind the simulator's terminal, `preview` and the console.
namespace signgate::text {

/// Bit 0 is the red LED, bit 1 the green one, and bit 2 makes them flash.
using Pixel = std::uint8_t;
inline constexpr Pixel red_led = 1;
inline constexpr Pixel green_led = 2;
inline constexpr Pixel flashing = 4;

constexpr Pixel leds_of(Color color) { return static_cast<Pixel>(static_cast<int>(color) + 1); }

inline constexpr Duration flash_half_period = 500ms;

struct Picture {
  int width = 0;
  int height = 0;
  std::vector<Pixel> pixels;  // row by row

  Picture() = default;
  Picture(int columns, int rows) : width(columns), height(rows), pixels(columns * rows) {}

  Pixel at(int x, int y) const { return pixels[y * width + x]; }
  Pixel& at(int x, int y) { return pixels[y * width + x]; }

  bool operator==(const Picture&) const = default;
};

/// Each row as a string of digits, one for each pixel.
Words rows_of(const Picture& picture);

/// One line of text and its place on the panel. A scrolling strip starts from that place.
struct Strip {
  Picture picture;
  int x = 0;
  int y = 0;
  bool scroll = false;
  bool rightwards = false;
};

int width_of(const Line& line, const Panel& panel);

/// How long its scrolling lines take to cross the panel once.
Duration scroll_time_of(const Markup& markup, const Panel& panel);

/// In words, the lines that stand still and are wider than the panel.
Words overflows_in(const Markup& markup, const Panel& panel);

/// For a message of literals that fits the panel. A line that is too wide scrolls.
std::vector<Strip> lay_out(const Markup& markup, const Panel& panel);

/// The panel's face, some time after the message came on.
Picture render(const Markup& markup, const Panel& panel, Duration elapsed = 0s);

/// The picture in a frame, one string for each terminal line. It uses half blocks if they fit
/// into `columns`, and Braille dots, at half the size, if not.
Words draw_in_terminal(const Picture& picture, int columns, bool color);

/// One line of text in its colours.
std::string colored_text(const Markup& markup);

}  // namespace signgate::text
