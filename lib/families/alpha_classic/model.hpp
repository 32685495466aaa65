#pragma once

#include "families/alpha_classic/options.hpp"
#include "text/panel.hpp"

namespace signgate::alpha_classic {

struct Effect {
  std::string_view name;
  std::string_view mode;
};

inline constexpr auto effects = std::to_array<Effect>({{"flash", "c"},
                                                       {"roll-up", "e"},
                                                       {"roll-down", "f"},
                                                       {"roll-left", "g"},
                                                       {"roll-right", "h"},
                                                       {"wipe-up", "i"},
                                                       {"wipe-down", "j"},
                                                       {"wipe-left", "k"},
                                                       {"wipe-right", "l"},
                                                       {"scroll-up", "m"},
                                                       {"auto", "o"},
                                                       {"roll-in", "p"},
                                                       {"roll-out", "q"},
                                                       {"wipe-in", "r"},
                                                       {"wipe-out", "s"},
                                                       {"compressed", "t"},
                                                       {"twinkle", "n0"},
                                                       {"sparkle", "n1"},
                                                       {"snow", "n2"},
                                                       {"interlock", "n3"},
                                                       {"switch", "n4"},
                                                       {"slide", "n5"},
                                                       {"spray", "n6"},
                                                       {"starburst", "n7"},
                                                       {"welcome", "n8"},
                                                       {"slot-machine", "n9"},
                                                       {"news-flash", "nA"},
                                                       {"trumpet", "nB"},
                                                       {"thank-you", "nS"},
                                                       {"no-smoking", "nU"},
                                                       {"dont-drink-and-drive", "nV"},
                                                       {"animal", "nW"},
                                                       {"fireworks", "nX"},
                                                       {"car", "nY"},
                                                       {"cherry-bomb", "nZ"}});

/// Whether the plant file lets the gateway erase the sign, which laying out its memory does.
bool may_lay_out(const config::Device& device);

inline constexpr std::size_t betabrite_memory = 5482;
/// As far as it is known without asking the sign.
std::optional<std::size_t> memory_of(const config::Device& device);

WideCode wide_code_of(const config::Device& device);

text::Panel panel_of(const config::Device& device);

}  // namespace signgate::alpha_classic
