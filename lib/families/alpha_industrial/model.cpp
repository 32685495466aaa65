#include "families/alpha_industrial/model.hpp"

#include "base/param.hpp"
#include "families/alpha_industrial/options.hpp"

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
constexpr std::u32string_view extended_characters =
    U"ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥\uFFFDƒáíóúñÑªº¿°¡\uFFFDθΘ\uFFFD\uFFFD"
    U"\uFFFD\uFFFD\uFFFD\uFFFD\uFFFD\uFFFD\uFFFDß\uFFFD\uFFFDÁÀ\uFFFD\uFFFD\uFFFDÍÕõ";

void take_other_readings(const Options& options, Model& model) {
  model.use({options.download_address.value_or(Framing::Address::both), options.download_lrc,
             options.colons});
  model.reads_back = model.acknowledges() && options.read_back;
  model.reads_queue = model.reads_back && options.read_queue;
  model.removes_by_clearing = options.remove_by == Options::Removal::clear;
  model.text_variables =
      model.dialect == Dialect::alpha ? TextVariables::none : options.text_variables;
  model.largest_number = std::min(options.largest_number, model.control ? 32767 : 65535);
  model.signed_registers = options.signed_registers;
  model.erase_time = options.erase_time;
}

}  // namespace

void Model::use(const Framing& other) {
  framing = other;
  // The second byte of a "Ü" is a colon too.
  panel.charset.lacks = framing.colons ? U"~" : U"~:Ü";
}

Words model_names() { return names_in(known_models); }

Model model_of(const config::Device& device) {
  using text::Font;
  const Options& options = options_of(device);
  const KnownModel& known = known_models[index_named(known_models, device.model).value()];
  const config::Size size = device.size.value_or(known.size);
  Model model{.dialect = device.model.starts_with("inview") ? Dialect::inview : Dialect::alpha,
              .address = device.broadcast ? broadcast_address : device.address.value_or(1),
              .neighbours_pause = device.neighbours_pause,
              .control = options.protocol == Options::Protocol::control,
              .partition = options.partition,
              .hold = std::chrono::round<std::chrono::seconds>(device.rotate_every),
              .has_compact_flash = device.model.starts_with("inview-p9")};
  const bool is_inview = model.dialect == Dialect::inview;
  model.panel = {
      .width = size.width,
      .height = size.height,
      .charset = {options.accents ? extended_characters : U""},
      .fonts = {Font::small, Font::normal, Font::fancy, Font::tall, Font::large, Font::large_fancy},
      .colors = options.colors.value_or(known.colors),
      .most_lines = options.lines.value_or(8),
      .widths = true,
      .double_high = options.tall_fonts,
      .right_align = is_inview && options.right_align,
      .scrolls_right = is_inview && options.right_align,
      .bitmaps = is_inview,
      .proportional = true};
  if (is_inview && options.tall_fonts)
    model.panel.fonts.insert(model.panel.fonts.end(), {Font::huge, Font::huge_fancy});
  take_other_readings(options, model);
  return model;
}

}  // namespace signgate::alpha_industrial
