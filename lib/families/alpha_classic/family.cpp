
#include "families/alpha_classic/codec.hpp"
#include "families/alpha_classic/driver.hpp"
#include "families/alpha_classic/model.hpp"
#include "families/alpha_classic/simulator.hpp"

namespace signgate::alpha_classic {
namespace {

void check(config::Device& device, const std::vector<const config::Device*>& neighbours,
           config::Diagnostics& diagnostics) {
  const int pictures = options_of(device).pictures;
  if (pictures > 0 && !may_lay_out(device))
    diagnostics.error(
        device.position_of("pictures"),
        "making room for pictures erases the sign, so it needs 'allow: [clear_memory]'");
  if (may_lay_out(device) && device.messages.size() > most_messages(device))
    diagnostics.error(device.position_of("messages"),
                      "{} has {} messages, and its sign has files for {}; list faults in an alarm "
                      "table, or give it 'layout: false', with which changing values blink",
                      quote(device.name), device.messages.size(), most_messages(device));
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
  const auto turn = hold_for(std::chrono::round<std::chrono::seconds>(device.rotate_every));
  if (device.positions.contains("rotate_every") && turn != device.rotate_every)
    diagnostics.warn(device.position_of("rotate_every"),
                     "{} gives a message about 1s, 2s, 4s, 9s or at most about 17s, so "
                     "'rotate_every' becomes {}",
                     device.model, format_duration(turn));
  const auto clock =
      std::ranges::find_if(device.variables, std::mem_fn(&config::Variable::is_clock));
  if (!may_lay_out(device) && clock != device.variables.end())
    diagnostics.warn(clock->at,
                     "on {}, a message with {} blinks at each tick; 'allow: [clear_memory]' ends "
                     "that, but erases the sign",
                     device.model, quote(clock->name));
  if (!may_lay_out(device)) return;
  const device::Lineup lineup(device);
  const std::size_t needed = Composer(device, lineup).layout().least_bytes();
  if (const auto memory = memory_of(device); memory && needed > *memory) {
    diagnostics.warn(device.position_of("messages"),
                     "the messages and pictures take {} bytes, and the sign has {}, so changing "
                     "values will blink; use fewer or shorter ones",
                     needed, *memory);
  }
}

}  // namespace

/// Alpha and BetaBrite signs with the standard protocol.
device::Family family() {
  return {
      .name = "classic Alpha",
      .models = {"alpha-classic", "betabrite"},
      .defaults = config::FamilyOptions::of<Options>(),
      .commands = commands(),
      .wire = {9600},
      .fits_seven_bits = true,
      .response_timeout = 500ms,
      .addresses = {.first = 0,
                    .last = 255,
                    .usual = 0,
                    .broadcast = broadcast_address,
                    .anyone = broadcast_address},
      .one_way_key = "answers: false",
      .check = check,
      .make_driver = device::maker<Driver>,
      .make_simulator = device::maker<Simulator>,
      .verify = verify,
  };
}

}  // namespace signgate::alpha_classic
