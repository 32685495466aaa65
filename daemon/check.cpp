#include <deque>

#include "base/json.hpp"
#include "check/checks.hpp"
#include "config/item_list.hpp"
#include "device/dry_driver.hpp"
#include "table_summary.hpp"
#include "terminal.hpp"

namespace signgate::cli {
namespace {

std::string describe(const config::Variable& variable, const config::Variables& all,
                     const std::string& topics) {
  const std::string source = origin_of(variable, all);
  return fmt::format("variable {} <- {}{}", variable.name,
                     source.empty() ? topics + "/set/" + variable.name : source,
                     variable.bit ? fmt::format(" bit {}", *variable.bit) : "");
}

void print_device(const device::Driver& driver, const config::Plant& plant,
                  check::VariableCheck& variables) {
  const config::Device& device = driver.context().config;
  const auto panel = driver.panel();
  const std::string where =
      device.topics ? "on " + device.topics->sent.front()
      : device.bus.empty()
          ? "at /#/screen/" + device.name
          : "address " + (device.broadcast ? "broadcast" : std::to_string(*device.address));
  say(fmt::format("  device {}: {}, {}{}", device.name, device.model, where,
                  panel && !device.family->definition
                      ? fmt::format(", {}x{} pixels", panel->width, panel->height)
                      : ""));
  const std::string topics = plant.mqtt.prefix + "/" + device.name;
  say(fmt::format("    topics {}/{{availability,state,result,cmd/+,set/+{}}}", topics,
                  device.points.empty() ? "" : ",point/+"));
  for (const config::Variable& variable : device.variables) {
    say("    " + (variable.of_plant ? fmt::format("variable {}, of the plant", variable.name)
                                    : describe(variable, device.variables, topics)));
  }
  for (const config::Message& message : device.messages) {
    say(fmt::format("    message {}: {}, {}{}", message.name, name_of(message.priority),
                    describe(message.when, device.variables),
                    message.markup ? ", " + dump(text::plain_text(*message.markup)) : ""));
    if (const auto length = variables.too_wide_at(message, driver))
      say(fmt::format("      values of {} characters make it too wide", *length));
  }
  for (const config::AlarmMessage& message : device.alarm_messages) {
    say(fmt::format("    message {}: each {}{}, {}, {}", message.name,
                    message.list ? "item of " + message.list->source.text()
                                 : "alarm of " + join(message.tables),
                    message.zones.empty() ? "" : " in zone " + join(message.zones),
                    describe(message.when, device.variables),
                    dump(text::plain_text(message.markup))));
  }
  for (const config::Point& point : device.points) {
    say(fmt::format("    point {}: {}, {}{}", point.name, point.address,
                    point.poll ? "every " + format_duration(*point.poll) : "not polled",
                    point.writable ? ", writable" : ""));
  }
  for (const config::Binding& binding : device.bindings) {
    say(fmt::format("    binding {} -> {} {}", binding.source.text(), binding.command,
                    dump(*binding.arguments)));
  }
  if (!device.allow.empty()) say("    allows " + join(device.allow));
  for (const std::string& line : driver.plan()) say("    | " + line);
}

void print_emergency_time(const config::Bus& bus,
                          const std::deque<device::DryDriver>& dry_drivers) {
  std::vector<const device::Driver*> drivers;
  drivers.reserve(dry_drivers.size());
  for (const device::DryDriver& driver : dry_drivers) drivers.push_back(&*driver);
  const check::EmergencyTime estimate = check::emergency_time_of(bus, drivers);
  if (estimate.signs == 0) return;
  std::string how;
  if (estimate.signs > 1)
    how = fmt::format(" for its {} signs, {}", estimate.signs,
                      estimate.is_broadcast ? "in one broadcast" : "one after another");
  if (bus.all_listed && estimate.signs > 1 && !estimate.is_broadcast)
    how += ", as no one frame suits them all";
  say(fmt::format("  an emergency takes about {:.1f} s{}", std::max(to_seconds(estimate.time), 0.1),
                  how));
}

void print_bus(const config::Bus& bus, const config::Plant& plant,
               check::VariableCheck& variables) {
  if (!bus.response_timeout || bus.fingerprint == 0) {
    say(fmt::format("\nbus {}: {}, not opened because no device is on it", bus.name, bus.port));
    return;
  }
  say(fmt::format("\nbus {}: {}, {}, timeout {}, {} retries{}", bus.name, bus.port,
                  bus.line_settings(), format_duration(*bus.response_timeout), bus.retries,
                  bus.heartbeat ? ", heartbeat " + format_duration(*bus.heartbeat) : ""));
  std::deque<device::DryDriver> drivers;
  std::vector<device::Driver::Demand> demands;
  for (const config::Device& device : plant.devices) {
    if (device.bus == bus.name) demands.push_back(drivers.emplace_back(device, bus)->demand());
  }
  const check::BusLoad load = check::load_of(bus, demands);
  say(fmt::format("  load: polls take {:.0f}% of the wire, and a round of all values {:.2f} s",
                  100 * load.polling, to_seconds(load.round)));
  print_emergency_time(bus, drivers);
  for (const device::DryDriver& driver : drivers) print_device(*driver, plant, variables);
}

void print_wireless(const config::Plant& plant, check::VariableCheck& variables) {
  const auto has_no_bus = [](const config::Device& device) { return device.bus.empty(); };
  if (std::ranges::any_of(plant.devices, has_no_bus)) say("\nwithout a bus");
  for (const config::Device& device : plant.devices) {
    if (has_no_bus(device))
      print_device(*device::DryDriver(device, config::Bus()), plant, variables);
  }
}

/// A mistake in days, times or the host's time zone shows in the coming shifts.
void print_schedule(const config::Schedule& schedule) {
  const logic::Timetable timetable(schedule);
  const WallTime now = std::chrono::system_clock::now();
  say(fmt::format("schedule {}: {} shifts, {} breaks; the next are", schedule.name,
                  schedule.shifts.size(), schedule.breaks.size()));
  constexpr int most_listed = 4;
  int listed = 0;
  for (WallTime time = now; time < now + 24h * 400 && listed < most_listed;) {
    const logic::Timetable::Phase& phase = timetable.at(time);
    time = phase.is_in_shift ? phase.shift->end : phase.end;
    if (!phase.is_in_shift) continue;
    say(fmt::format("  {}: {} to {}, {} of work", phase.shift->number,
                    format_iso_time(phase.shift->begin), format_iso_time(time),
                    format_duration(phase.shift->worked_by(time))));
    ++listed;
  }
}

}  // namespace

Exit check(const CheckOptions& options) {
  const auto plant = load_or_explain(options.config, Purpose::check);
  if (!plant) return Exit::bad_usage;
  if (options.quiet) return Exit::done;
  say(fmt::format("gateway {}: state in {}", plant->id, plant->state_dir.string()));
  for (const Broker& broker : plant->mqtt.session.brokers) say("broker " + broker.url());
  say(fmt::format("status at {}/status", plant->mqtt.prefix));
  for (const std::string& filter : check::capped_filters(*plant)) say("subscribes to " + filter);
  if (plant->http) say(fmt::format("console at http://{}/", plant->http->listen.text()));
  for (const config::Schedule& schedule : plant->schedules) print_schedule(schedule);
  for (const config::Variable& variable : plant->variables)
    say(describe(variable, plant->variables,
                 fmt::format("{}/{}", plant->mqtt.prefix, config::plant_target)));
  for (const config::AlarmTable& table : plant->alarms) {
    for (const std::string& line : summary_of(table)) say(line);
  }
  for (const config::Output& output : plant->outputs) {
    say(fmt::format("output {}: {}{} <- {}", output.name, output.topic, output.point,
                    output.when
                        ? fmt::format("{} {}, else {}", output.active,
                                      describe(*output.when, plant->variables), output.inactive)
                        : plant->variables[output.variable.value()].name));
  }
  check::VariableCheck variables;
  for (const config::Bus& bus : plant->buses) print_bus(bus, *plant, variables);
  print_wireless(*plant, variables);
  for (const config::Group& group : plant->groups)
    say(fmt::format("\ngroup {}: {}", group.name, join(group.members)));
  say("\nThe plant file is valid.");
  return Exit::done;
}

}  // namespace signgate::cli
