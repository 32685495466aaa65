#include "device/common_commands.hpp"
#include "families/alpha_classic/codec.hpp"
#include "families/alpha_classic/driver.hpp"
#include "families/alpha_codes.hpp"

namespace signgate::alpha_classic {
namespace {

using device::Job;
using device::with;

Result<Job> info(Driver& driver, const Json& /*arguments*/) {
  if (auto readable = device::check_readable(driver); !readable) return fail(readable.error());
  Job job{.data = device::identity_of(driver)};
  const auto report = job.reporter();
  job.steps = {driver.requests().read("F\"", "read the general information",
                                      [report](ByteView data, TimePoint) {
                                        if (data.starts_with('\0')) data.remove_prefix(1);
                                        report({{"firmware", escaped(data.substr(0, 8))}});
                                        return Result<>();
                                      }),
               driver.requests().read_memory([report](const Requests::Memory& memory) {
                 report({{"memory", memory.total}, {"free_memory", memory.free}});
               })};
  return job;
}

Result<Job> tone(Driver& driver, const Json& arguments) {
  const bool custom =
      arguments.contains("length") || arguments.contains("times") || arguments.contains("pitch");
  if (custom && arguments.contains("kind"))
    return bad_argument("give either kind, or length, times and pitch");
  const auto tenths = static_cast<int>((*duration_in(arguments, "length", 500ms) + 50ms) / 100ms);
  const int times = arguments.value("times", 1);
  // The sign is deaf while it sounds, with a rest as long after each tone.
  const Duration sounding = custom ? Duration(2 * times * tenths * 100ms + pause_after_write) : 3s;
  if (sounding > 5s + pause_after_write)
    return bad_argument(
        "length by times takes at most 2.5s, as no alarm can get through meanwhile");
  const Bytes command =
      custom ? fmt::format("E(2{:02X}{:X}{:X}", arguments.value("pitch", 128), tenths, times - 1)
      : arguments.value("kind", "") == "long" ? "E(0"
                                              : "E(1";
  if (driver.is_muted())
    return fail(ErrorCode::not_allowed,
                "the speaker has been switched off; send speaker with on: true");
  // The speaker may be off after a power-up, and a silent tone is no error to the sign.
  std::deque<Step> steps{driver.requests().write("E!00", "switch the speaker on")};
  if (driver.can_answer()) {
    steps.push_back(driver.requests().read(
        "F!", "read the speaker's switch", [](ByteView data, TimePoint) -> Result<> {
          if (data == "00") return {};
          return fail(ErrorCode::device_error, "the speaker stays off");
        }));
  }
  steps.push_back(driver.requests().write(command, "sound a tone", {}, sounding));
  return driver.checked(std::move(steps));
}

Result<Job> speaker(Driver& driver, const Json& arguments) {
  driver.set_muted(!arguments["on"]);
  return driver.checked(
      {driver.requests().write(arguments["on"] ? "E!00" : "E!FF", "switch the speaker")});
}

Result<Job> sync_clock(Driver& driver, const Json& /*arguments*/) {
  return driver.checked(driver.clock_steps());
}

Params picture_params() {
  Params params = Params{param::integer("number", "N", 1, 16).required()} + device::image_params();
  params[*index_named(params, "image")].is_required = true;
  return params;
}

Result<Job> store_picture(Driver& driver, const Json& arguments) {
  const int number = arguments["number"];
  if (const int count = options_of(driver.context().config).pictures; number > count)
    return bad_argument("the plant file gives this sign {} pictures; raise 'pictures'", count);
  if (!driver.has_room_for_pictures())
    return fail(ErrorCode::device_error,
                "the sign did not take the layout, so it has no files for pictures");
  const auto picture = device::image_argument(arguments);
  if (!picture) return fail(picture.error());
  const int width = std::min(driver.panel()->width, 255);
  const int height = std::min(driver.panel()->height, 31);
  if (picture->width > width || picture->height > height)
    return fail(ErrorCode::too_long, "the picture is {}x{}, and the sign takes {}x{}",
                picture->width, picture->height, width, height);
  driver.keep_picture(number, encode_picture(*picture));
  return Job{.unconfirmable = true,  // it is too long to read back
             .sets = {fmt::format("picture {}", number)}};
}

Result<Job> clear_memory(Driver& driver, const Json& /*arguments*/) {
  return Job::of(driver.requests().write(
      alpha_codes::clear_memory(), "erase the memory",
      [&driver](TimePoint) { driver.memory_was_erased(); }, 2s));
}

Result<Job> reset(Driver& driver, const Json& /*arguments*/) {
  return Job::of(driver.requests().write(
      "E,", "restart the sign", [&driver](TimePoint) { driver.invalidate(); }, 5s));
}

Result<Job> set_address(Driver& driver, const Json& arguments) {
  return Job::of(driver.requests().write(alpha_codes::set_address(arguments["address"].get<int>()),
                                         "set the address"));
}

}  // namespace

device::Commands commands() {
  using enum device::Command::Kind;
  const device::Commands own{
      {"info", "reports its firmware and memory", one_shot, with<Driver>(info)},
      {"tone",
       "sounds the speaker",
       one_shot,
       with<Driver>(tone),
       {param::choice("kind", "three beeps by default", {"beeps", "long"}),
        param::duration("length", "of a tone of your own, default 500ms", 100ms, 1500ms),
        param::integer("times", "how often it sounds", 1, 16),
        param::integer("pitch", "which some signs ignore", 0, 254)}},
      {"speaker",
       "switches the speaker on or off",
       one_shot,
       with<Driver>(speaker),
       {param::boolean("on", "whether it may sound").required()}},
      {"sync_clock", "sets the clock to the gateway's local time", one_shot,
       with<Driver>(sync_clock)},
      {"store_picture", "stores the picture that <bitmap N> shows", lasting,
       with<Driver>(store_picture), picture_params()},
      {"clear_memory", "erases the sign, and loads it again", dangerous,
       with<Driver>(clear_memory)},
      {"reset", "restarts the sign, which keeps its memory", dangerous, with<Driver>(reset)},
      {"set_address",
       "gives the sign another address",
       dangerous,
       with<Driver>(set_address),
       {param::integer("address", "the new one", 0, 255).required()}},
  };
  return device::sign_commands() + own;
}

}  // namespace signgate::alpha_classic
