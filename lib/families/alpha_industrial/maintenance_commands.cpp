#include "device/common_commands.hpp"
#include "families/alpha_industrial/driver.hpp"

namespace signgate::alpha_industrial {
namespace {

using device::Job;
using device::with;
using ClockPart = SignClock::Part;

/// What erases or readdresses a sign never goes to all of them for the sake of one.
Framing framing_for_one(const Driver& driver) {
  Framing framing = driver.model().framing;
  const device::Context& context = driver.context();
  const bool is_alone =
      driver.neighbours().empty() &&
      (context.wire->bus.all_listed || options_of(context.config).download_address);
  if (framing.address == Framing::Address::broadcast && !is_alone)
    framing.address = Framing::Address::both;
  return framing;
}

Result<Job> sync_clock(Driver& driver, const Json& /*arguments*/) {
  driver.clock().request();
  return Job{.unconfirmable = true};
}

Result<Job> set_time(Driver& driver, const Json& arguments) {
  const bool twelve_hour = arguments.contains("format") ? arguments["format"] == "12h"
                                                        : driver.clock().keeper().twelve_hour();
  return device::read_time_of_day(arguments["time"].get<std::string>())
      .map([&](const LocalTime& time) {
        return Job::of(driver.clock().set(ClockPart::time, time, twelve_hour, true));
      });
}

Result<Job> set_date(Driver& driver, const Json& arguments) {
  return device::read_date(arguments["date"].get<std::string>()).map([&](const LocalTime& date) {
    Job job = Job::of(driver.clock().set(ClockPart::date, date, false, false));
    job.steps.push_back(driver.clock().set(ClockPart::weekday, date, false, true));
    return job;
  });
}

Result<Job> info(Driver& driver, const Json& /*arguments*/) {
  Job job = Job::of(driver.can_answer()
                        ? driver.probe()
                        : driver.requests().send(Bytes(heartbeat_frame), "heartbeat", {}));
  job.steps.front().transaction.broadcast = false;
  job.data = device::identity_of(driver);
  job.data.update({{"protocol", driver.model().control ? "control" : "modbus"},
                   {"partition", driver.model().partition}});
  return job;
}

Job erase(Driver& driver, const Bytes& frame, std::string meaning, int partition) {
  Job job = Job::of(
      driver.requests().send_packet(framing_for_one(driver), frame, std::move(meaning),
                                    driver.model().erase_time, [&driver, partition] {
                                      driver.change_command_state([](CommandState& command_state) {
                                        command_state.downloads.clear();
                                      });
                                      driver.repartitioned(partition);
                                    }));
  job.data = {{"partition", partition}};
  return job;
}

Result<Job> clear_memory(Driver& driver, const Json& /*arguments*/) {
  return erase(driver, packet::clear_memory(), "clear the memory", default_partition);
}

Result<Job> partition(Driver& driver, const Json& arguments) {
  const int size = arguments.value("size", model_of(driver.context().config).partition);
  for (const config::Message& message : driver.context().config.messages) {
    if ((message.markup && std::cmp_greater(driver.room_for(*message.markup).needed, size)) ||
        !slot_exists(message.slot.value_or(1), size)) {
      return bad_argument("message {} would have no place in a partition of {} bytes",
                          quote(message.name), size);
    }
  }
  for (const int slot : driver.layout().text_slots) {
    if (!slot_exists(slot, size))
      return bad_argument("slot {} would not exist in a partition of {} bytes; lower 'last_slot'",
                          slot, size);
  }
  return erase(driver, packet::partition(size), fmt::format("partition at {} bytes", size), size);
}

Result<Job> set_address(Driver& driver, const Json& arguments) {
  const int address = arguments["address"];
  return Job::of(driver.requests().send_packet(
      framing_for_one(driver), packet::new_address(driver.model().address, address),
      fmt::format("new address {}", address), driver.model().download_pause(), {}));
}

}  // namespace

device::Commands maintenance_commands() {
  using enum device::Command::Kind;
  return {
      {"info", "reports the model and its settings", one_shot, with<Driver>(info)},
      {"sync_clock", "sets the clock to the gateway's local time", lasting,
       with<Driver>(sync_clock)},
      {"set_time",
       "sets the time of day",
       one_shot,
       with<Driver>(set_time),
       {param::text("time", "as HH:MM").required(),
        param::choice("format", "how it is shown", {"24h", "12h"})}},
      {"set_date",
       "sets the date and the weekday",
       one_shot,
       with<Driver>(set_date),
       {param::text("date", "as YYYY-MM-DD").required()}},
      {"clear_memory", "erases all messages, and returns to 100-byte slots", dangerous,
       with<Driver>(clear_memory)},
      {"partition",
       "erases all messages, and sets the slots' size",
       dangerous,
       with<Driver>(partition),
       {param::integer("size", "in bytes; default: the plant file's", 50, largest_partition)}},
      {"set_address",
       "gives the sign a new address",
       dangerous,
       with<Driver>(set_address),
       {param::integer("address", "the new one", 1, 254).required()}},
  };
}

}  // namespace signgate::alpha_industrial
