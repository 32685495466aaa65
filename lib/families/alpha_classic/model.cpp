#include "families/alpha_classic/model.hpp"

namespace signgate::alpha_classic {
namespace {

// The gaps are codes on which the sources disagree.
constexpr text::Charset classic_characters{
    U"ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿°¡\uFFFDθΘ\uFFFD\uFFFD"
    U"\uFFFD\uFFFD\uFFFD\uFFFD\uFFFD\uFFFD\uFFFDß\uFFFD\uFFFDÁÀ\uFFFD\uFFFDÊÍÕõ",
    U"~"};

}  // namespace

bool may_lay_out(const config::Device& device) {
  return contains(device.allow, "clear_memory") && options_of(device).layout;
}

std::optional<std::size_t> memory_of(const config::Device& device) {
  if (const auto memory = options_of(device).memory) return memory;
  return device.model == "betabrite" ? std::optional(betabrite_memory) : std::nullopt;
}

WideCode wide_code_of(const config::Device& device) {
  return options_of(device).wide_by.value_or(device.model == "betabrite" ? WideCode::attribute
                                                                         : WideCode::code);
}

text::Panel panel_of(const config::Device& device) {
  using text::Font;
  const config::Size size = device.size.value_or(
      device.model == "betabrite" ? config::Size{80, 7} : config::Size{120, 16});
  return {
      .width = size.width,
      .height = size.height,
      .charset = classic_characters,
      .fonts = {Font::small, Font::normal, Font::fancy, Font::tall, Font::large, Font::large_fancy},
      .effects = names_in(effects),
      .colors = options_of(device).colors,
      .widths = true,
      .right_align = false,
      .bitmaps = options_of(device).pictures > 0,
      .proportional = true};
}

}  // namespace signgate::alpha_classic
