#include "config/device_reader.hpp"

#include "base/bytes.hpp"
#include "config/device_parts.hpp"
#include "config/keys.hpp"
#include "config/threshold_check.hpp"
#include "config/variable_reader.hpp"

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

/// For the fingerprint: the variables' order, and what the device copies from top-level ones.
std::string layout_of(const std::vector<Variable>& variables) {
  std::string layout;
  for (const Variable& variable : variables) {
    layout += fmt::format("{} {} {} {} {} {} {} {}\n", variable.name, variable.of_plant,
                          static_cast<int>(variable.type), static_cast<int>(variable.format),
                          variable.colors != nullptr, variable.scaling.decimals.value_or(-1),
                          variable.fixed_register.value_or(-1), variable.placeholder);
  }
  return layout;
}

std::string taken_from_tables(const Device& device) {
  std::string taken = device.alarm_slots.empty() ? "" : dump(device.alarm_slots);
  for (const AlarmMessage& message : device.alarm_messages)
    taken += message.name + ":" + join(message.fields);
  return taken;
}

}  // namespace

Words models_in(const Catalog& catalog) {
  Words models;
  for (const auto& model : catalog) models.push_back(model.first);
  return models;
}

std::optional<Size> read_size(std::string_view typed) {
  const Words parts = split(lower(typed), 'x');
  if (parts.size() != 2) return std::nullopt;
  const Size size{read_digits(trim(parts[0])).value_or(0), read_digits(trim(parts[1])).value_or(0)};
  if (size.width < 8 || size.width > 512 || size.height < 5 || size.height > 64)
    return std::nullopt;
  return size;
}

DeviceReader::DeviceReader(const Catalog& catalog, const Plant& plant, PlantScope& scope,
                           Diagnostics& diagnostics)
    : catalog_(catalog),
      plant_scope_(scope),
      alarm_messages_(plant.alarms, diagnostics),
      diagnostics_(diagnostics) {
  for (const Param& key : keys::device(models_in(catalog))) common_keys_.emplace_back(key);
}

Keys DeviceReader::keys_for(const Node& entry, FamilyOptions& options) const {
  const NodePtr model = entry.find("model");
  if (const auto known = catalog_.find(model ? lower(trim(model->scalar)) : "");
      known != catalog_.end()) {
    options = known->second;
    return common_keys_ + options.keys();
  }
  // With the model unknown, no family's key is blamed.
  Keys keys = common_keys_;
  for (auto [name, defaults] : catalog_) {
    for (const Key& key : defaults.keys()) {
      if (!index_named(keys, key.name)) keys.emplace_back(param::structure(key.name, key.help));
    }
  }
  return keys;
}

Device DeviceReader::read(const Node::Entry& entry) const {
  FamilyOptions options;
  const Section section(entry.value, keys_for(*entry.value, options), "device " + quote(entry.name),
                        diagnostics_);
  Device device{.name = entry.name,
                .at = entry.at,
                .description = section.text("description"),
                .bus = section.text("bus"),
                .model = section.text("model"),
                .family_options = std::move(options)};
  const Json address = section.values().value("address", Json());
  device.broadcast = address.is_string();
  if (address.is_number()) device.address = address.get<int>();
  if (const auto size = section.get<std::string>("size")) {
    device.size = read_size(*size);
    if (!device.size)
      diagnostics_.error(section.at("size"),
                         "size must be width x height in pixels, such as 128x16");
  }
  device.rotate_every = *section.duration("rotate_every", device.rotate_every);
  device.repaint_every = section.duration("repaint_every", device.repaint_every);
  for (const std::string& command : section.get<Words>("allow").value_or(Words{}))
    device.allow.push_back(lower(command));

  constexpr std::size_t most_parts = 4000;
  VariableScope scope(device.variables, plant_scope_, section.text("placeholder", "--"));
  read_variables(at_most(most_parts, section, "variables"), scope, diagnostics_);
  for (const auto& part : at_most(most_parts, section, "messages")) {
    if (part.value->find("each")) {
      alarm_messages_.add_to(device, part, scope);
    } else {
      device.messages.push_back(read_message(part, scope, diagnostics_));
    }
  }
  check_thresholds(device, diagnostics_);
  for (const auto& part : at_most(most_parts, section, "points")) {
    device.points.push_back(read_point(part, diagnostics_));
    if (index_named(device.variables, part.name)) {
      diagnostics_.error(part.at, "{} names a variable too; rename one", quote(part.name));
    }
  }
  for (const NodePtr& part : section.list("bindings"))
    device.bindings.push_back(read_binding(part, diagnostics_));

  for (const Node::Entry& key : entry.value->entries) {
    device.positions[key.name] = key.value->at;
    if (!index_named(common_keys_, key.name) && section.values().contains(key.name)) {
      device.options[key.name] = section.values()[key.name];
    }
  }
  // Sorted keys would hide a change of order, and registers and slots go by order.
  device.fingerprint = std::hash<std::string>()(
      dump(entry.value->to_json()) + layout_of(device.variables) + taken_from_tables(device) +
      join(names_in(device.messages)) + join(names_in(device.points)));
  return device;
}

}  // namespace signgate::config
