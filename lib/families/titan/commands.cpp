#include "device/common_commands.hpp"
#include "families/titan/driver.hpp"

namespace signgate::titan {
namespace {

using device::Job;
using device::with;
using Start = device::Command::Start;

constexpr std::array baud_rates{300, 600, 1200, 2400, 4800, 9600, 19200, 38400};

/// The byte that the nth pair of digits gives.
int field(ByteView data, std::size_t index) {
  return read_digits(data.substr(2 * index, 2), 16).value_or(0);
}

Json describe_bounds(ByteView data) {
  return {{"width", field(data, 0) << 8 | field(data, 1)},
          {"height", field(data, 2) << 8 | field(data, 3)}};
}

Json describe_switches(ByteView data) {
  const int bits = field(data, 0);
  return {{"switches", bits},
          {"width", 32 * ((bits & 7) + 1)},
          {"height", 8 * ((bits >> 3 & 3) + 1)},
          {"red_only", (bits & 0x40) != 0},
          {"default_line", (bits & 0x80) != 0}};
}

Json describe_inventory(ByteView data) {
  return {{"eeprom", field(data, 0) != 0},
          {"fram", field(data, 1) != 0},
          {"rtc", field(data, 2) != 0},
          {"slots", field(data, 3)}};
}

Json describe_identity(ByteView data) { return {{"identity", escaped(trim(data))}}; }

Json describe_channel(ByteView data) { return {{"channel", field(data, 0)}}; }

Json describe_line(ByteView data) {
  return {{"baud",
           field(data, 0) < std::ssize(baud_rates) ? Json(baud_rates.at(field(data, 0))) : Json()},
          {"address", field(data, 1)},
          {"start", field(data, 2)},
          {"end", field(data, 3)},
          {"delay", field(data, 4)}};
}

/// The manual does not say whether a slot is read back with its format and timing.
bool has_timing(ByteView data) {
  return data.size() >= 8 && from_hex(data.substr(0, 8)) && (data[0] == '8' || data == "00000000");
}

Json describe_stored(ByteView data) {
  if (!has_timing(data)) return {{"message", escaped(data)}};
  return {{"format", std::max(field(data, 0) - 0x7F, 0)},
          {"time", field(data, 1) << 8 | field(data, 2)},
          {"next", field(data, 3)},
          {"message", escaped(data.substr(8))}};
}

Bytes slot_digits(const Json& arguments) {
  return fmt::format("{:02X}", arguments["slot"].get<int>());
}

using Describe = std::function<Json(ByteView data)>;

Job read(const Driver& driver, const Request& request, const std::string& meaning,
         const Describe& describe) {
  Job job;
  job.steps = {driver.ask(request, meaning, [describe, report = job.reporter()](ByteView data) {
    report(describe(data));
  })};
  return job;
}

Start reading(Code code, const std::string& meaning, const Describe& describe) {
  return with<Driver>([=](Driver& driver, const Json& arguments) {
    const Request request{code, 0, arguments.contains("slot") ? slot_digits(arguments) : ""};
    return device::check_readable(driver).map(
        [&] { return read(driver, request, meaning, describe); });
  });
}

Start doing(Code code, const std::string& meaning) {
  return with<Driver>([=](Driver& driver, const Json& arguments) -> Result<Job> {
    if (code == Code::delete_stored || code == Code::write_nvram) {
      if (const auto spent = driver.budget().spend_on_command(); !spent) return fail(spent.error());
      driver.context().memory_changed();
    }
    Step step = driver.ask(
        {code, 0, arguments.contains("slot") ? slot_digits(arguments) : "", code == Code::channel},
        meaning);
    step.transaction.repeatable = code != Code::reboot && code != Code::channel;
    if (code == Code::delete_stored) driver.stored().erase(arguments["slot"].get<int>());
    if (code == Code::reboot) {
      step.transaction.pause = 2s;
      step.on_reply([&driver](TimePoint) { driver.invalidate(); });
    }
    return Job::of(std::move(step));
  });
}

Start writing_line(Code code) {
  return with<Driver>([code](Driver& driver, const Json& arguments) {
    const auto baud = index_of(baud_rates, std::stoi(arguments["baud"].get<std::string>()));
    const Bytes data =
        to_hex(bytes_of({static_cast<int>(*baud), arguments["address"], arguments.value("start", 2),
                         arguments.value("end", 3), arguments.value("delay", 0)}));
    Job job = Job::of(driver.ask({code, 0, data}, "write line settings"));
    job.data = {{"note", "takes effect after write_nvram and reboot"}};
    return job;
  });
}

Result<Job> info(Driver& driver, const Json& /*arguments*/) {
  Job job = read(driver, {Code::identity}, "read the identity", describe_identity);
  job.data = device::identity_of(driver);
  return job;
}

Result<Job> read_contacts(Driver& driver, const Json& arguments) {
  const int sub = arguments.value("contact", all_contacts);
  return device::check_readable(driver).map([&] {
    return read(driver, {Code::contacts, sub}, "read contacts", [&driver, sub](ByteView data) {
      Json closed = Json::array();
      for (int contact = 0; contact < 8; ++contact)
        closed.push_back(driver.is_closed(data, contact));
      return sub == all_contacts ? Json{{"contacts", closed}}
                                 : Json{{"closed", field(data, 0) != 0}};
    });
  });
}

Result<Bytes> message_in(const Driver& driver, const Json& arguments) {
  const std::optional<int> format =
      arguments.contains("format") ? std::optional(arguments["format"].get<int>()) : std::nullopt;
  if (format && lines_of(*format, driver.panel()->height).empty()) {
    return bad_argument("format {} needs a higher panel than {} pixels", *format,
                        driver.panel()->height);
  }
  const auto markup = device::fixed_markup(driver, arguments);
  return markup
      .and_then([&](const text::Markup& words) { return device::check_room(driver, words); })
      .map([&] {
        return driver.message_data(*markup, format,
                                   {arguments.value("time", 0), arguments.value("next", 0)});
      });
}

/// A frame that is not `steady` may start a timed chain, so it is not sent again needlessly.
Json frame_to_pin(Code code, const Bytes& data, bool steady) {
  return {{"code", code}, {"data", data}, {"steady", steady}};
}

Job pinned(Driver& driver, const std::string& command, Json frame, const Json& arguments,
           TimePoint until = never, Json sequel = nullptr) {
  driver.beep_with_next_pin(arguments.value("beep", false));
  return driver.pin(command, std::move(frame), until, std::move(sequel));
}

Result<Job> display(Driver& driver, const Json& arguments, TimePoint now) {
  const std::chrono::seconds time(arguments.value("time", 0));
  const int next = time > 0s ? arguments.value("next", 0) : 0;
  return message_in(driver, arguments).map([&](const Bytes& data) {
    return pinned(
        driver, "display", frame_to_pin(Code::display, data, time == 0s), arguments,
        time > 0s ? now + time : never,
        next > 0 ? frame_to_pin(Code::show_stored, fmt::format("{:02X}", next), false) : Json());
  });
}

Result<Job> show_stored(Driver& driver, const Json& arguments) {
  return pinned(driver, "show_stored",
                frame_to_pin(Code::show_stored, slot_digits(arguments), false), arguments);
}

Result<Job> clear(Driver& driver, const Json& arguments) {
  return pinned(driver, "clear", frame_to_pin(Code::clear, "", true), arguments);
}

Result<Job> store(Driver& driver, const Json& arguments) {
  // Format 0 disables the slot's message.
  const auto data =
      arguments.value("format", 1) == 0 ? Bytes("00000000") : message_in(driver, arguments);
  if (!data) return fail(data.error());
  const int slot = arguments["slot"];
  const auto remembered = [&driver, slot, data = *data] {
    return driver.stored().contains(slot) && driver.stored()[slot] == data;
  };
  Step write =
      driver.ask({Code::store, 0, slot_digits(arguments) + *data, arguments.value("beep", false)},
                 fmt::format("store slot {}", slot));
  // A second attempt could be a second write of the non-volatile memory.
  write.transaction.repeatable = false;
  write.persist_first = true;
  Job job;
  write.on_success([&driver, slot, data = *data, report = job.reporter()](TimePoint) {
    driver.stored()[slot] = data;
    driver.context().memory_changed();
    report({{"written", true}});
  });
  if (!driver.can_answer()) {
    if (remembered())
      return bad_argument(
          "slot {} was sent this message already; delete_stored first to send it again", slot);
    job.steps = {std::move(write)};
    return driver.budget().spend_on_command().map([&] { return job; });
  }
  const auto same = std::make_shared<bool>(false);
  Step compare =
      driver.ask({Code::read_stored, 0, slot_digits(arguments)}, fmt::format("read slot {}", slot),
                 [=, data = *data](ByteView held) {
                   *same = has_timing(held) ? held == data : held == data.substr(8) && remembered();
                 });
  compare.ignore_refusal();  // an empty slot may be an error to read
  compare.require([&driver, same, report = job.reporter()] {
    return (*same ? Result<>() : driver.budget().spend_on_command()).map([&] {
      report({{"written", false}, {"writes_left", driver.budget().left_for_commands()}});
    });
  });
  write.prepare = [same](bus::Transaction&) { return !*same; };
  job.steps = {std::move(compare), std::move(write)};
  return job;
}

}  // namespace

device::Commands commands() {
  using enum device::Command::Kind;
  const Params slot{param::integer("slot", "the place in the message store", 0, 255).required()};
  const Params beep{param::boolean("beep", "sound the beeper")};
  const Params message =
      device::text_params() + beep +
      Params{
          param::integer("format", "the division into lines; default: chosen from the text", 1, 8),
          param::integer("time", "how long it shows, in seconds; 0 is for ever", 0, 65535),
          param::integer("next", "the stored message that follows it", 0, 255)};
  Params stored_message = slot + message;
  stored_message[*index_named(stored_message, "format")] =
      param::integer("format", "the division into lines; 0 disables the message", 0, 8);
  Words bauds;
  for (const int baud : baud_rates) bauds.push_back(std::to_string(baud));
  const Params line{param::choice("baud", "bits a second", bauds).required(),
                    param::integer("address", "the sign's address", 1, 247).required(),
                    param::integer("start", "the start character, default 2", 0, 255),
                    param::integer("end", "the end character, default 3", 0, 255),
                    param::integer("delay", "the response delay, default 0", 0, 255)};
  const device::Commands own{
      {"info", "reports the model, size and identity", one_shot, with<Driver>(info)},
      {"display", "shows a live message, with the protocol's own timing and chaining", lasting,
       with<Driver>(display), message},
      {"show_stored", "shows a stored message", lasting, with<Driver>(show_stored), slot + beep},
      {"clear", "blanks the display", lasting, with<Driver>(clear), beep},
      {"store", "stores a message, unless the slot holds it already", storing, with<Driver>(store),
       stored_message},
      {"read_stored", "reads a stored message", one_shot,
       reading(Code::read_stored, "read a slot", describe_stored), slot},
      {"delete_stored", "erases a stored message", dangerous,
       doing(Code::delete_stored, "delete a slot"), slot},
      {"beep", "sounds the beeper", one_shot, doing(Code::channel, "beep")},
      {"read_contacts",
       "reads the contact inputs",
       one_shot,
       with<Driver>(read_contacts),
       {param::integer("contact", "only this one", 0, 7)}},
      {"read_bounds", "reads the size in pixels", one_shot,
       reading(Code::bounds, "read the bounds", describe_bounds)},
      {"read_switches", "reads the DIP switches", one_shot,
       reading(Code::switches, "read the switches", describe_switches)},
      {"read_inventory", "reads which parts are fitted", one_shot,
       reading(Code::inventory, "read the inventory", describe_inventory)},
      {"read_identity", "reads the hardware and firmware versions", one_shot,
       reading(Code::identity, "read the identity", describe_identity)},
      {"read_channel", "reads which port this is", one_shot,
       reading(Code::channel, "read the channel", describe_channel)},
      {"read_rs232", "reads the RS-232 settings", one_shot,
       reading(Code::read_rs232, "read the RS-232 settings", describe_line)},
      {"read_rs485", "reads the RS-485 settings", one_shot,
       reading(Code::read_rs485, "read the RS-485 settings", describe_line)},
      {"write_rs232", "changes the RS-232 settings", dangerous, writing_line(Code::write_rs232),
       line},
      {"write_rs485", "changes the RS-485 settings", dangerous, writing_line(Code::write_rs485),
       line},
      {"write_nvram", "makes the settings permanent", dangerous,
       doing(Code::write_nvram, "write the NVRAM")},
      {"reload_nvram", "returns to the permanent settings", dangerous,
       doing(Code::reload_nvram, "reload the NVRAM")},
      {"load_defaults", "returns to the factory settings", dangerous,
       doing(Code::load_defaults, "load the defaults")},
      {"reboot", "restarts the sign", dangerous, doing(Code::reboot, "reboot")},
  };
  return device::sign_commands() + own;
}

}  // namespace signgate::titan
