#pragma once

#include "config/device.hpp"
#include "families/ald118/codec.hpp"

namespace signgate::ald118 {

/// An ALD118's own keys in the plant file.
struct Options {
  int intensity = brightest;
  std::optional<int> font;  // none: the first that the display takes
  std::optional<Duration> scroll_step;
  std::optional<int> index_base;  // none: the display is asked
  int character_width = 6;
  bool start_each_string = true;
  int stored_writes_per_day = 3;

  /// The commands take these two as well.
  config::Keys look() {
    return {{intensity, param::integer("intensity", "the brightness", 0, brightest)},
            {font, param::integer("font", "the display's font number", 0, 255)}};
  }

  config::Keys keys() {
    using namespace param;
    return look() +
           config::Keys{
               {scroll_step,
                duration("scroll_step", "the time in which scrolling text moves one pixel", 25ms,
                         2s)},
               {index_base,
                integer("index_base", "whether screens, frames and rows count from 0 or 1", 0, 1)
                    .or_word("auto")},
               {character_width,
                integer("character_width", "pixels from one character to the next", 3, 32)},
               {start_each_string,
                boolean("start_each_string", "false if a new string shows by itself")},
               {stored_writes_per_day,
                integer("stored_writes_per_day", "how often the stored screens may be written", 0,
                        100)}};
  }
};

inline const Options& options_of(const config::Device& device) {
  return device.family_options.as<Options>();
}

}  // namespace signgate::ald118
