#include "gateway/preview.hpp"

#include <fstream>

#include "gateway/device_check.hpp"
#include "image/image.hpp"
#include "lone_device.hpp"
#include "terminal.hpp"
#include "text/markup_parser.hpp"
#include "text/terminal.hpp"
#include "text/unicode.hpp"

namespace signgate::cli {
namespace {

Result<text::Markup> markup_for(const PreviewOptions& options, const config::Device& device) {
  const auto named = index_named(device.messages, options.markup);
  if (!named) return text::parse_markup(text::to_utf8(options.markup));
  if (device.messages[*named].markup) return *device.messages[*named].markup;
  return fail(ErrorCode::bad_argument, "only the sign knows the text of {}", quote(options.markup));
}

Exit write_png(const text::Picture& picture, const std::string& path) {
  const auto png = image::to_png(picture);
  if (!png) return complain(png.error().message);
  std::ofstream file(path, std::ios::binary);
  return file << *png << std::flush ? Exit::done : complain("cannot write " + path);
}

}  // namespace

Exit preview(const PreviewOptions& options) {
  const families::Registry registry;
  if (options.config.empty() && options.model.empty())
    return complain("give --model, or --config and --device", Exit::bad_usage);
  const auto plant =
      !options.config.empty()
          ? load_or_explain(options.config, registry, Purpose::inspect)
          : plant_from_flags({.port = "/dev/null", .baud = "9600"}, options.model,
                             options.size.empty() ? Json::object() : Json{{"size", options.size}},
                             registry);
  if (!plant) return Exit::bad_usage;
  const auto index = options.config.empty() ? 0 : index_named(plant->devices, options.device);
  if (!index)
    return complain("unknown device; " + suggest(options.device, names_in(plant->devices)),
                    Exit::bad_usage);
  const config::Device& device = plant->devices[*index];
  const device::Family& family = *registry.of_model(device.model);
  if (!family.is_sign) return complain(device.model + " is not a sign", Exit::bad_usage);

  const auto markup = markup_for(options, device);
  const auto pairs = markup.and_then([&](const auto&) { return read_pairs(options.values); });
  if (!pairs) return complain(pairs.error().message, Exit::bad_usage);
  std::map<std::string, std::string> samples;
  for (const auto& item : pairs->items()) samples[item.key()] = text_of(item.value());

  const gateway::DryDriver driver(device, plant->buses[*index_named(plant->buses, device.bus)],
                                  family);
  const gateway::Preview shown = gateway::preview_of(*driver, *markup, samples);
  const text::Picture picture = text::render(shown.drawn, shown.panel);
  for (const std::string& line :
       options.png.empty() ? text::draw_in_terminal(picture, screen().columns, screen().color)
                           : Words{})
    say(line);
  say(fmt::format("{} ({}x{}): {} of {} bytes", device.model, shown.panel.width, shown.panel.height,
                  shown.room.needed, shown.room.limit));
  for (const std::string& loss : shown.losses) say("On this model, " + loss);
  if (shown.room.needed > shown.room.limit)
    return complain("the message is too long; " + family.too_long_advice, Exit::bad_usage);
  return options.png.empty() ? Exit::done : write_png(picture, options.png);
}

}  // namespace signgate::cli
