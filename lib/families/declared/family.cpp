#include "families/declared/family.hpp"

#include "base/topic.hpp"
#include "device/common_commands.hpp"
#include "families/declared/driver.hpp"
#include "families/declared/simulator.hpp"

namespace signgate::declared {
namespace {

using protocol::Definition;
using protocol::Medium;
using Neighbours = std::vector<const config::Device*>;

Result<device::Job> set(Driver& driver, const Json& arguments) {
  return driver.set(arguments["point"], text_of(arguments["value"]));
}

device::Commands commands_for(const Definition& definition) {
  device::Commands commands{device::info_query()};
  if (definition.text_request() != nullptr) append(commands, device::page_commands());
  if (definition.medium() != Medium::mqtt) append(commands, device::device_commands());
  if (definition.points.empty()) return commands;
  commands.push_back({.name = "set",
                      .help = "writes a point, and keeps it so",
                      .kind = device::Command::Kind::lasting,
                      .start = device::with<Driver>(set),
                      .params = {param::text("point", "its name").required(),
                                 param::text("value", "its new value").required()},
                      .is_alarm = true});
  return commands;
}

/// The device has each of the protocol's points. Its entry may list one, to give it a topic.
void check_points(const Definition& definition, config::Device& device,
                  config::Diagnostics& diagnostics) {
  for (const protocol::Point& point : definition.points) {
    if (index_named(device.variables, point.name)) {
      diagnostics.error(device.position_of("variables"),
                        "{} names a point of {}; rename the variable", quote(point.name),
                        device.model);
    }
    if (!index_named(device.points, point.name))
      device.points.push_back(
          {.name = point.name, .at = device.at, .address = point.name, .writable = true});
  }
  const bool reads_back = Messenger(definition, device).reads_points_back();
  for (config::Point& point : device.points) {
    const auto index = index_named(definition.points, point.address);
    if (!index) {
      if (!definition.points.empty())
        diagnostics.error(point.at, "{} has no point {}; {}", device.model, quote(point.address),
                          suggest(point.address, names_in(definition.points)));
      continue;
    }
    const protocol::Point& own = definition.points[*index];
    point.type = own.is_number ? config::Point::Type::number : config::Point::Type::text;
    if (names_in(own.values) == Words{"false", "true"}) point.type = config::Point::Type::bit;
    point.poll = reads_back ? std::optional(Driver::check_interval) : std::nullopt;
  }
}

void check_neighbours(config::Device& device, const Neighbours& neighbours,
                      config::Diagnostics& diagnostics) {
  const Definition& definition = *device.family->definition;
  Bytes& forbidden = device.family_options.edit<protocol::Options>().forbidden;
  for (const config::Device* other : neighbours) {
    if (other->family == device.family && (device.broadcast || !definition.has_address())) {
      return diagnostics.error(
          device.position_of(device.broadcast ? "address" : "bus"),
          "these frames are for every {} on the wire, so they would replace {}'s", device.model,
          quote(other->name));
    }
    if (!definition.has_address())
      diagnostics.warn(
          device.position_of("bus"),
          "{} has no address, so it may show the frames of the other devices on its bus",
          device.model);
    // A text for this display must not be a frame for that one.
    for (const char mark : other->family->definition->forbidden) {
      if (!contains(forbidden, mark)) forbidden += mark;
    }
  }
  std::erase_if(forbidden, [&](char mark) { return contains(definition.forbidden, mark); });
  device.fingerprint ^= std::hash<Bytes>()(forbidden) ^ definition.fingerprint;
}

std::shared_ptr<const config::DisplayTopics> topics_of(const protocol::Display& display) {
  const Definition& definition = display.definition();
  const protocol::Status status = definition.status.value_or(protocol::Status());
  protocol::Values values = display.values();
  Words sent{definition.show.front().topic.filled(values, {})};
  for (; values.line <= static_cast<int>(display.lines()); ++values.line) {
    for (const protocol::Request* request : definition.all_requests())
      add_once(sent, request->topic.filled(values, {}));
  }
  return std::make_shared<config::DisplayTopics>(config::DisplayTopics{
      sent, status.topic.filled(values, {}), status.online, status.offline, definition.retain});
}

void check(config::Device& device, const Neighbours& neighbours, config::Diagnostics& diagnostics) {
  const Definition& definition = *device.family->definition;
  check_points(definition, device, diagnostics);
  check_neighbours(device, neighbours, diagnostics);
  const protocol::Display display = display_of(definition, device);
  if (const auto suits = display.check(); !suits)
    diagnostics.error(device.at, "for {}, {}", device.model, suits.error().message);
  if (device.size)
    diagnostics.error(device.position_of("size"), "{} counts in 'characters', such as 20x2",
                      device.model);
  if (!display.shows_text() && (device.gives("characters") || device.gives("digits")))
    diagnostics.error(device.at, "{} shows no text, so it has no characters", device.model);

  const protocol::Request* request = definition.text_request();
  const bool is_modbus = definition.medium() == Medium::registers;
  if (is_modbus && request != nullptr && !request->registers.holds_number() &&
      request->content.parts.size() == 1 && (display.padded_width() == 0 || definition.scroll))
    diagnostics.warn(
        request->at,
        "a short text leaves the end of a longer one; give {}, or a 'value' that marks its end",
        definition.scroll ? "no 'scroll'" : "'characters'");
  if (is_modbus && request != nullptr && request->registers.shows_an_extreme() &&
      definition.clear.empty())
    diagnostics.warn(request->at,
                     "a value that is missing or does not fit is shown as {}; give 'otherwise', a "
                     "number that nobody will believe, or 'clear'",
                     display.stand_in());
  if (is_modbus && device.address == 0 && !device.is_on_modbus_tcp)
    diagnostics.error(device.position_of("address"), "on Modbus RTU, no device answers address 0");
  if (is_modbus && device.gives("replies"))
    diagnostics.error(device.position_of("replies"), "a Modbus device always replies");
  if (definition.medium() == Medium::mqtt) {
    device.topics = topics_of(display);
    if (definition.status && !is_topic_name(device.topics->status))
      diagnostics.error(device.at, "{} cannot be its status topic", quote(device.topics->status));
  }
  // A repaint is the only cure for a power cut that nothing tells of.
  if (!device.gives("repaint_every") && !downloads_per_day_of(device)) device.repaint_every = 10s;
}

device::Modbus modbus_of(const Definition& definition) {
  if (definition.medium() == Medium::registers) return device::Modbus::rtu_and_tcp;
  return definition.mailbox ? device::Modbus::tcp : device::Modbus::none;
}

}  // namespace

device::Family family_of(const std::string& model, const DefinitionPtr& definition) {
  const bool is_modbus = definition->medium() == Medium::registers;
  const int first = definition->first_address;
  const int last = definition->last_address;
  return {
      .name = definition->description.empty() ? model : definition->description,
      .models = {model},
      .definition = definition,
      .reach = definition->medium() == Medium::mqtt ? device::Reach::broker : device::Reach::bus,
      .modbus = modbus_of(*definition),
      .is_sign = definition->text_request() != nullptr,
      .has_points = !definition->points.empty(),
      .can_dim = definition->text_request() != nullptr &&
                 index_named(definition->points, protocol::dimmer),
      .defaults = config::FamilyOptions::of<protocol::Options>(),
      .commands = commands_for(*definition),
      .wire = definition->wire,
      .fits_seven_bits = definition->fits_seven_bits(),
      .response_timeout = definition->response_timeout,
      .addresses = {first, last, std::clamp(1, first, last), definition->broadcast},
      .one_way_key = is_modbus ? "" : "replies: false",
      .check = check,
      .make_driver = device::maker<Driver>,
      .make_simulator = device::maker<Simulator>,
      .verify = verify,
  };
}

}  // namespace signgate::declared
