#include "families/alpha_industrial/model.hpp"

#include "base/param.hpp"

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

void read_doubtful_points(const Json& options, Model& model) {
  const auto address = index_of(address_names, options.value("download_address", ""));
  model.use({static_cast<Framing::Address>(address.value_or(0)),
             options.value("download_lrc", false), options.value("colons", true)});
  model.reads_back = model.acknowledges() && options.value("read_back", true);
  model.reads_queue = model.reads_back && options.value("read_queue", true);
  model.removes_by_clearing = options.value("remove_by", "") == "clear";
  const std::string text_variables = options.value("text_variables", "");
  model.text_variables = model.dialect == Dialect::alpha || text_variables == "off"
                             ? TextVariables::none
                         : text_variables == "padded" ? TextVariables::padded
                                                      : TextVariables::exact;
  model.largest_number =
      std::min(options.value("largest_number", 65535), model.control ? 32767 : 65535);
  model.signed_registers = options.value("signed_registers", true);
  model.erase_time = *duration_in(options, "erase_time", model.erase_time);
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
  const KnownModel& known = known_models[index_named(known_models, device.model).value()];
  const config::Size size = device.size.value_or(known.size);
  Model model{.dialect = device.model.starts_with("inview") ? Dialect::inview : Dialect::alpha,
              .address = device.broadcast ? broadcast_address : device.address.value_or(1),
              .neighbours_pause = device.neighbours_pause,
              .control = device.options.value("protocol", "") == "control",
              .partition = device.options.value("partition", default_partition),
              .hold = std::chrono::round<std::chrono::seconds>(device.rotate_every),
              .has_compact_flash = device.model.starts_with("inview-p9")};
  const bool is_inview = model.dialect == Dialect::inview;
  const bool tall_fonts = device.options.value("tall_fonts", true);
  model.panel = {
      .width = size.width,
      .height = size.height,
      .charset = {device.options.value("accents", true) ? extended_characters : U""},
      .fonts = {Font::small, Font::normal, Font::fancy, Font::tall, Font::large, Font::large_fancy},
      .colors = device.options.value("colors", known.colors),
      .most_lines = static_cast<std::size_t>(device.options.value("lines", 8)),
      .widths = true,
      .double_high = tall_fonts,
      .right_align = is_inview && device.options.value("right_align", true),
      .scrolls_right = is_inview && device.options.value("right_align", true),
      .bitmaps = is_inview,
      .proportional = true};
  if (is_inview && tall_fonts)
    model.panel.fonts.insert(model.panel.fonts.end(), {Font::huge, Font::huge_fancy});
  read_doubtful_points(device.options, model);
  return model;
}

}  // namespace signgate::alpha_industrial
