
#include "base/scalar.hpp"
#include "families/alpha_industrial/driver.hpp"
#include "families/alpha_industrial/layout.hpp"
#include "families/alpha_industrial/simulator.hpp"

namespace signgate::alpha_industrial {
namespace {

void check_registers(const config::Device& device, const Model& model, const Layout& layout,
                     config::Diagnostics& diagnostics) {
  std::map<int, std::string> owners;
  if (layout.witness) owners[*layout.witness] = "witness";
  Words shown;
  for (const config::Message& message : device.messages) {
    if (message.markup) append(shown, text::variables_in(*message.markup));
  }
  for (std::size_t index = 0; index < device.variables.size(); ++index) {
    const config::Variable& variable = device.variables[index];
    const bool is_number = variable.type == config::Variable::Type::number;
    const bool in_texts = contains(shown, variable.name);
    const Layout::Place& place = layout.variables[index];
    if (in_texts && (variable.is_clock() ? place.spare_count == 0 : !place.home) &&
        (is_number || model.dialect == Dialect::inview)) {
      diagnostics.warn(variable.at,
                       "no register is left for {}, so each change rewrites its message",
                       quote(variable.name));
    }
    if (!variable.fixed_register) continue;
    if (const auto [owner, fresh] = owners.emplace(*variable.fixed_register, variable.name);
        !fresh) {
      diagnostics.error(variable.at, "register {} belongs to {} already; choose another",
                        owner->first, quote(owner->second));
    }
    if (!is_number && model.dialect == Dialect::alpha) {
      diagnostics.warn(variable.at, "{} has no text variables, so 'register' does nothing for {}",
                       device.model, quote(variable.name));
    } else if (!in_texts && variable.scaling.decimals > 0) {
      diagnostics.error(variable.at,
                        "a register holds whole numbers; use 'scale' in place of 'decimals', with "
                        "the point in the sign's message");
    } else if (!in_texts && is_number && variable.stale_after &&
               !read_number(device.variables.placeholder_of(variable))) {
      diagnostics.warn(variable.at,
                       "a register cannot show {}, so a stale value stays; give a number as "
                       "'placeholder', or a message 'when: {{variable: {}, missing: true}}'",
                       quote(device.variables.placeholder_of(variable)), variable.name);
    }
  }
}

/// A broadcast reaches every sign, so it must keep out of the addressed signs' slots and registers.
void separate_from(const std::vector<const config::Device*>& neighbours, config::Device& device,
                   config::Diagnostics& diagnostics) {
  std::set<int> registers;
  std::set<int> slots;
  std::set<int> picked;
  for (const config::Device* neighbour : neighbours) {
    const Layout layout = layout_of(*neighbour, model_of(*neighbour));
    for (const int number : layout.registers_used()) registers.insert(number);
    slots.insert(layout.text_slots.begin(), layout.text_slots.end());
    picked.insert(layout.picked_slots.begin(), layout.picked_slots.end());
  }
  int first_register = variable_count - 1;
  while (first_register > 0 && !registers.contains(first_register - 1)) --first_register;
  int last_free = usual_slots.last;
  while ((slots.contains(last_free) || picked.contains(last_free)) && last_free > 3) --last_free;
  Options& options = device.family_options.edit<Options>();
  options.first_register = options.first_register.value_or(first_register);
  options.last_slot = options.last_slot.value_or(last_free);
  if (!device.gives("sync_clock")) options.clock.sync_clock.reset();

  const Layout layout = layout_of(device, model_of(device));
  for (const int number : layout.registers_used()) {
    if (registers.contains(number))
      diagnostics.error(
          device.at,
          "this broadcast would overwrite register {} of another device on the bus; use another",
          number);
  }
  for (const int slot : layout.text_slots) {
    if (slots.contains(slot))
      diagnostics.error(
          device.at,
          "this broadcast would overwrite slot {} of another device on the bus; use another", slot);
  }
}

bool broadcasts_downloads(const config::Device& device) {
  return !device.broadcast && model_of(device).framing.address == Framing::Address::broadcast;
}

void check_broadcast_downloads(const config::Device& device, const Layout& layout,
                               const std::vector<const config::Device*>& neighbours,
                               config::Diagnostics& diagnostics) {
  if (broadcasts_downloads(device) && !neighbours.empty()) {
    diagnostics.warn(
        device.position_of("download_address"),
        "each of this sign's texts shows on the other signs of its bus for 0.4 s as it is loaded");
  }
  for (const config::Device* neighbour : neighbours) {
    // One that has no slots yet is compared with this one when it gets them.
    if (!options_of(*neighbour).last_slot ||
        (!broadcasts_downloads(device) && !broadcasts_downloads(*neighbour)))
      continue;
    for (const int slot : layout_of(*neighbour, model_of(*neighbour)).text_slots) {
      if (contains(layout.text_slots, slot))
        return diagnostics.error(device.position_of("download_address"),
                                 "a broadcast download would overwrite slot {}, which {} uses too; "
                                 "give each sign its own with 'slots'",
                                 slot, quote(neighbour->name));
    }
  }
}

void check(config::Device& device, const std::vector<const config::Device*>& neighbours,
           config::Diagnostics& diagnostics) {
  Options& options = device.family_options.edit<Options>();
  if (options.slots && options.last_slot)
    diagnostics.error(device.position_of("last_slot"), "give either 'slots' or 'last_slot'");
  if (const auto range = SlotRange::of(device)) options.last_slot = range->last;
  if (!neighbours.empty()) {
    if (device.broadcast) {
      separate_from(neighbours, device, diagnostics);
    } else {
      pick_slots_apart(neighbours, device);
    }
    // Left to itself, a driver may fall back on broadcasting its downloads.
    options.download_address = options.download_address.value_or(Framing::Address::both);
  }
  for (const config::Device* neighbour : neighbours) {
    if (neighbour->model.starts_with("alpha")) device.neighbours_pause = alpha_download_pause;
  }
  const Model model = model_of(device);
  const Layout layout = layout_of(device, model);
  check_slots(device, model, layout, diagnostics);
  check_registers(device, model, layout, diagnostics);
  check_broadcast_downloads(device, layout, neighbours, diagnostics);
  if (model.hold > longest_hold) {
    diagnostics.warn(device.position_of("rotate_every"),
                     "{} gives a message at most 5s, so 'rotate_every' is cut to that",
                     device.model);
  } else if (model.hold != device.rotate_every) {
    diagnostics.warn(device.position_of("rotate_every"),
                     "{} counts whole seconds, so 'rotate_every' becomes {}", device.model,
                     format_duration(model.hold));
  }
}

}  // namespace

/// Allen-Bradley InView, and Adaptive Alpha signs with the Industrial firmware.
device::Family family() {
  return {
      .name = "InView and Alpha Industrial",
      .models = model_names(),
      .has_slots = true,
      .defaults = config::FamilyOptions::of<Options>(),
      .commands = commands(),
      .wire = {9600, 7, Parity::even, 2},
      .heartbeat = Bytes(heartbeat_frame),
      .addresses = {.first = 1, .last = 254, .usual = 1, .broadcast = broadcast_address},
      .one_way_key = "protocol: control",
      .too_long_advice =
          "shorten it, or give the sign larger slots with 'partition' (see the partition command)",
      .check = check,
      .share_wire = pick_emergency_slot,
      .make_driver = device::maker<Driver>,
      .make_simulator = device::maker<Simulator>,
      .verify = verify,
  };
}

}  // namespace signgate::alpha_industrial
