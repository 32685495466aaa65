#include <cmath>
#include "base/scalar.hpp"
#include "config/device_maps.hpp"
#include "config/loader.hpp"
#include "config/variable_scope.hpp"

namespace signgate::config {
namespace {

std::vector<Node::Entry> at_most(std::size_t limit, const Section& device, std::string_view key) {
  std::vector<Node::Entry> entries = device.named(key);
  if (entries.size() > limit) {
    device.diagnostics().error(entries[limit].at, "a device takes at most {} {}", limit, key);
    entries.resize(limit);
  }
  return entries;
}

/// For the fingerprint. An entry does not say what the top-level variables are like.
std::string layout_of(const Variables& variables) {
  std::string layout;
  for (const Variable& variable : variables)
    layout += variable.layout() + " " + variables.placeholder_of(variable) + "\n";
  return layout;
}

/// A message has the keys of one or the other.
struct AnyMessage {
  static Keys keys() { return keys_of<AlarmMessage>() + keys_of<Message>(); }
};

std::string taken_from_tables(const Device& device) {
  std::string taken = device.alarm_slots.empty() ? "" : dump(device.alarm_slots);
  for (const AlarmMessage& message : device.alarm_messages)
    taken += message.name + ":" + join(message.fields);
  return taken;
}

std::optional<Size> read_size(std::string_view typed) {
  const Words parts = split(lower(typed), 'x');
  if (parts.size() != 2) return std::nullopt;
  const Size size{read_digits(trim(parts[0])).value_or(0), read_digits(trim(parts[1])).value_or(0)};
  if (size.width < 8 || size.width > 512 || size.height < 5 || size.height > 64)
    return std::nullopt;
  return size;
}

void read_brightness(const Section& section, Device& device, VariableScope& scope) {
  const auto typed = section.text("brightness");
  if (!typed) return;
  const auto percent = read_number(trim(typed->substr(0, typed->find('%'))));
  if (!percent) {
    device.brightness_variable = scope.find_number(*typed, section.at("brightness"));
  } else if (*percent >= 0 && *percent <= 100) {
    device.brightness = static_cast<int>(std::lround(*percent));
  } else {
    section.error("brightness",
                  "brightness is a percentage from 0 to 100, or the name of a variable");
  }
}

Keys keys_for(const Node& entry, const Catalog& catalog, Device& device) {
  Keys keys = device.keys(keys_in(catalog));
  const NodePtr model = entry.find("model");
  if (const auto known = catalog.find(model ? lower(trim(model->scalar)) : "");
      known != catalog.end()) {
    device.family_options = known->second;
    return std::move(keys) + device.family_options.keys();
  }
  // With the model unknown, no family's key is blamed.
  for (auto [name, defaults] : catalog) {
    for (const Key& key : defaults.keys()) {
      if (!index_named(keys, key.name)) keys.push_back(nested(key.name, key.help));
    }
  }
  return keys;
}

}  // namespace

Keys Device::keys(const Words& models) {
  using shape::by_name;
  using shape::one_or_list;
  return {
      {bus, param::text("bus", "the name of the bus that it is on")},
      {model, choice("model", "the make and model, a protocol, or its file", models).required()},
      {address, integer("address", "its address on the bus", 0, 255).or_word("broadcast")},
      nested("map", "a map's name or file, or a list of them",
             one_or_list(shape::either(
                 {shape::types({"string", "number", "boolean"}), shape::of<MapUse>()}))),
      nested("with", "the map's parameters", by_name(shape::scalar())),
      {description, param::text("description", "a few words for people")},
      param::text("size", "the size in pixels, such as 128x16"),
      {variables.placeholder,
       param::text("placeholder", "what stands for a value that is not known")},
      {rotate_every,
       duration("rotate_every", "each message's turn, where several are active", 1s, 60s)},
      {repaint_every,
       duration("repaint_every", "how often to send again what cannot be read back", 1s, 24h)
           .or_word("off")},
      param::text("brightness", "a percentage, or the name of a variable that has one"),
      nested("variables", "the values that its messages show, by name",
             by_name(shape::of<Variable>("variable"))),
      nested("messages", "what it can show, by name", by_name(shape::of<AnyMessage>("message"))),
      nested("points", "the values that it is polled for, by name",
             by_name(shape::of<Point>("point", Shape::Kind::partial_mapping))),
      nested("bindings", "topics that run commands", one_or_list(shape::of<Binding>("binding"))),
      {allow, param::text("allow", "the dangerous commands that it accepts").list(64)},
  };
}

Device read_device(const Node::Entry& entry, const Catalog& catalog,
                   const std::vector<AlarmTable>& tables, PlantScope& plant) {
  Diagnostics& diagnostics = plant.diagnostics;
  Device device{.name = entry.name, .at = entry.at};
  const Section section(entry.value, keys_for(*entry.value, catalog, device),
                        "device " + quote(entry.name), diagnostics);
  device.broadcast = section.text("address") == "broadcast";
  if (const auto size = section.text("size")) {
    device.size = read_size(*size);
    if (!device.size)
      section.error("size", "size must be width x height in pixels, such as 128x16");
  }
  for (std::string& command : device.allow) command = lower(command);

  constexpr std::size_t most_parts = 4000;
  VariableScope scope(device.variables, plant);
  read_variables(at_most(most_parts, section, "variables"), scope);
  for (const auto& part : at_most(most_parts, section, "messages")) {
    if (part.value->find("each")) {
      add_alarm_message(device, part, tables, scope);
    } else {
      device.messages.push_back(read_message(part, scope));
    }
  }
  read_brightness(section, device, scope);
  check_thresholds(device, diagnostics);
  for (const auto& part : at_most(most_parts, section, "points")) {
    device.points.push_back(read_point(part, diagnostics));
    if (index_named(device.variables, part.name)) {
      diagnostics.error(part.at, "{} names a variable too; rename one", quote(part.name));
    }
  }
  for (const NodePtr& part : section.list("bindings"))
    device.bindings.push_back(read_binding(part, diagnostics));

  for (const Node::Entry& key : entry.value->entries) device.positions[key.name] = key.value->at;
  // Sorted keys would hide a change of order, and registers and slots go by order.
  device.fingerprint = std::hash<std::string>()(
      dump(entry.value->to_json()) + layout_of(device.variables) + taken_from_tables(device) +
      join(names_in(device.messages)) + join(names_in(device.points)));
  return device;
}

}  // namespace signgate::config
