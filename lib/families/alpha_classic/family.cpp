#include "families/alpha_classic/family.hpp"

#include "families/alpha_classic/codec.hpp"
#include "families/alpha_classic/commands.hpp"
#include "families/alpha_classic/driver.hpp"
#include "families/alpha_classic/model.hpp"
#include "families/alpha_classic/simulator.hpp"

namespace signgate::alpha_classic {
namespace {

void check(config::Device& device, const std::vector<const config::Device*>& neighbours,
           config::Diagnostics& diagnostics) {
  const int pictures = device.options.value("pictures", 0);
  if (pictures > 0 && !may_lay_out(device))
    diagnostics.error(
        device.position_of("pictures"),
        "making room for pictures erases the sign, so it needs 'allow: [clear_memory]'");
  if (may_lay_out(device) && device.messages.size() > most_messages(device))
    diagnostics.error(device.position_of("messages"), "the sign has files for {} messages",
                      most_messages(device));
  if (device.broadcast && !neighbours.empty())
    diagnostics.error(device.position_of("address"),
                      "a broadcast would write over the files of {}; use a group",
                      quote(neighbours.front()->name));
  for (const config::Message& message : device.messages) {
    const auto is_missing = [&](const text::Span& span) {
      return span.kind == text::Span::Kind::bitmap && (span.number < 1 || span.number > pictures);
    };
    if (pictures > 0 && message.markup && text::any_span(*message.markup, is_missing))
      diagnostics.error(message.at, "this sign's bitmaps are 1-{}; raise 'pictures'", pictures);
  }
  // Each setting holds the wire for a second.
  if (!device::any_shows_clock(device)) device.options.emplace("sync_clock", "off");
}

}  // namespace

device::Family family() {
  return {.name = "classic Alpha",
          .models = {"alpha-classic", "betabrite"},
          .options = Params{param::boolean("answers", "false for one-way wiring"),
                            param::boolean("read_back", "false trusts the error register alone"),
                            param::duration("check_every",
                                            "how often the sign is asked what it holds", 1s, 1h)
                                .or_word("off"),
                            param::integer("pictures", "how many pictures to make room for", 0, 16),
                            param::boolean("colors", "false for a red-only sign")} +
                     device::ClockKeeper::options(),
          .commands = commands(),
          .wire = {9600},
          .fits_seven_bits = true,
          .response_timeout = 500ms,
          .addresses = {.first = 0,
                        .last = 255,
                        .usual = 0,
                        .broadcast = broadcast_address,
                        .anyone = broadcast_address},
          .check = check,
          .make_driver =
              [](device::Context context) { return std::make_unique<Driver>(std::move(context)); },
          .make_simulator =
              [](const config::Device& device) { return std::make_unique<Simulator>(device); }};
}

}  // namespace signgate::alpha_classic
