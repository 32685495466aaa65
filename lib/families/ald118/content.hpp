#pragma once

#include "base/json.hpp"
#include "config/device.hpp"
#include "families/ald118/codec.hpp"
#include "text/render.hpp"

namespace signgate::ald118 {

inline constexpr config::Size usual_size{96, 8};

text::Panel panel_of(config::Size size);

/// One screen in the protocol's terms: a string, or the rows of each frame.
struct Screen {
  std::optional<String> string;
  std::vector<Row> rows;

  bool operator==(const Screen&) const = default;
};

/// All that one of the three displays is loaded with.
struct Content {
  Display display = Display::transient;
  Setup setup;
  std::vector<Screen> screens;
};

/// Turns messages and pictures into content, within what the display has said of itself.
struct Composer {
  text::Panel panel;
  Limits limits;
  int font = 0;
  int intensity = brightest;
  int pitch = 6;  // from one character to the next

  /// The most characters that a string can have, and still be read back.
  std::size_t longest_string(Display display) const;

  /// One line of one style, scrolling if it is too wide, and cut if it is too long.
  text::Markup arranged(const text::Markup& markup) const;

  /// For an arranged message. Flashing is a second, blank screen.
  Content live(const text::Markup& markup) const;

  /// For the screens of a command: each has a `duration` in seconds, and `markup` of literals or
  /// `pixels`, one string of digits for each row.
  Result<Content> screens(Display display, const Json& screens) const;

 private:
  int frames_for(text::Pixel leds) const;
  String string_of(const text::Line& line, int frames) const;
  std::vector<Row> rows_of(const Json& pixels, int frames) const;
};

}  // namespace signgate::ald118
