#pragma once

#include "device/clock_keeper.hpp"

namespace signgate::alpha_classic {

/// A BetaBrite ignores the code for wide characters, and takes the attribute.
enum class WideCode { code, attribute };

/// A classic sign's own keys in the plant file. Where one is empty, the model decides.
struct Options {
  bool answers = true;
  bool read_back = true;
  std::optional<Duration> check_every = 10s;
  int pictures = 0;
  bool colors = true;
  bool preload = false;
  bool layout = true;
  std::optional<std::size_t> memory;
  std::optional<Duration> erase_time;
  std::optional<std::size_t> longest_message;
  std::optional<WideCode> wide_by;
  device::ClockKeeper::Options clock;

  config::Keys keys() {
    using namespace param;
    return config::Keys{
               {answers, boolean("answers", "false for one-way wiring")},
               {read_back, boolean("read_back", "false never reads a TEXT file")},
               {check_every,
                duration("check_every", "how often the sign is asked what it holds", 1s, 1h)
                    .or_word("off")},
               {pictures, integer("pictures", "how many pictures to make room for", 0, 16)},
               {colors, boolean("colors", "false for a red-only sign")},
               {preload,
                boolean("preload", "load texts ahead of their first use, though the sign blinks")},
               {layout,
                boolean("layout", "false keeps to the files 0 and A, though erasing is allowed")},
               {memory, integer("memory", "the sign's memory, in bytes", 100, 65535)},
               {erase_time,
                duration("erase_time", "how long the sign is deaf after an erase", 4s, 60s)},
               {longest_message,
                integer("longest_message", "the most bytes in one message", 125, 512)},
               {wide_by,
                choice("wide_by", "how the sign is asked for <wide>", {"code", "attribute"})}} +
           clock.keys();
  }
};

inline const Options& options_of(const config::Device& device) {
  return device.family_options.as<Options>();
}

}  // namespace signgate::alpha_classic
