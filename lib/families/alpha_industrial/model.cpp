#include "families/alpha_industrial/model.hpp"

namespace signgate::alpha_industrial {
namespace {

struct KnownModel {
  std::string_view name;
  config::Size size;
  bool colors = true;
};

constexpr KnownModel known_models[] = {
    {"inview-p22", {120, 16}, false}, {"inview-p42", {120, 16}}, {"inview-p43", {120, 7}},
    {"inview-p44", {240, 16}},        {"inview-p72", {120, 24}}, {"inview-p74", {200, 24}},
    {"inview-p92", {120, 32}},        {"inview-p94", {240, 32}}, {"alpha-420", {120, 7}},
    {"alpha-4000", {120, 16}},        {"alpha-7000", {120, 24}}};

// The gaps are codes whose characters the manual does not print legibly.
constexpr text::Charset sign_characters{
    U"ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥\uFFFDƒáíóúñÑªº¿°¡\uFFFDθΘ\uFFFD\uFFFD"
    U"\uFFFD\uFFFD\uFFFD\uFFFD\uFFFD\uFFFD\uFFFDß\uFFFD\uFFFDÁÀ\uFFFD\uFFFD\uFFFDÍÕõ",
    "~"};

}  // namespace

Words model_names() { return names_in(known_models); }

Model model_of(const config::Device& device) {
  using text::Font;
  const KnownModel& known = known_models[index_named(known_models, device.model).value()];
  const config::Size size = device.size.value_or(known.size);
  Model model{.dialect = device.model.starts_with("inview") ? Dialect::inview : Dialect::alpha,
              .address = device.broadcast ? broadcast_address : device.address.value_or(1),
              .beside_alpha = device.options.value("beside_alpha", false),
              .control = device.options.value("protocol", "") == "control",
              .partition = device.options.value("partition", default_partition),
              .hold = std::chrono::round<std::chrono::seconds>(device.rotate_every)};
  model.panel = {
      .width = size.width,
      .height = size.height,
      .charset = sign_characters,
      .fonts = {Font::small, Font::normal, Font::fancy, Font::tall, Font::large, Font::large_fancy},
      .colors = device.options.value("colors", known.colors),
      .widths = true,
      .right_align = false,
      .bitmaps = model.dialect == Dialect::inview,
      .proportional = true};
  if (model.dialect == Dialect::inview)
    model.panel.fonts.insert(model.panel.fonts.end(), {Font::huge, Font::huge_fancy});
  return model;
}

}  // namespace signgate::alpha_industrial
