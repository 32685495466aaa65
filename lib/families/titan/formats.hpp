#pragma once

#include "base/bytes.hpp"
#include "config/device.hpp"
#include "text/panel.hpp"

// A Titan's eight formats divide the panel into lines of fixed fonts.
namespace signgate::titan {

inline constexpr config::Size usual_size{128, 16};

text::Panel panel_of(config::Size size, bool colors);

/// The heights of a format's lines; none if the panel is too low for it.
std::vector<int> lines_of(int format, int panel_height);

/// Gives a line the font of that height.
void set_height(text::Line& line, int height);

/// The message in the format that suits it, or in the one given: each line in its font, and
/// scrolling if it is too wide. Lines without a font of their own are made as large as they fit.
text::Markup arranged(const text::Panel& panel, const text::Markup& markup,
                      std::optional<int> format);

struct Timing {
  int seconds = 0;    // 0: until it is replaced
  int next_slot = 0;  // 0: none
};

/// Format, time, next message and text, for an arranged message.
Bytes encode_message(const text::Panel& panel, const text::Markup& markup,
                     std::optional<int> format, Timing timing = {});

/// Nothing if the data of that reply is no size that a Titan comes in.
std::optional<config::Size> size_in_bounds(ByteView data);

}  // namespace signgate::titan
