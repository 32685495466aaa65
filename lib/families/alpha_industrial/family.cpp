#include "families/alpha_industrial/family.hpp"

#include "base/scalar.hpp"
#include "families/alpha_industrial/commands.hpp"
#include "families/alpha_industrial/driver.hpp"
#include "families/alpha_industrial/simulator.hpp"

namespace signgate::alpha_industrial {
namespace {

void check_slots(const config::Device& device, const Model& model, const Layout& layout,
                 config::Diagnostics& diagnostics) {
  std::map<int, const config::Message*> owners;
  for (std::size_t index = 0; index < device.messages.size(); ++index) {
    const config::Message& message = device.messages[index];
    if (layout.slots[index].empty())
      diagnostics.error(message.at,
                        "no slot is left for message {}; give it a 'slot', or raise 'last_slot'",
                        quote(message.name));
    if (!message.slot) continue;
    if (!slot_exists(*message.slot, message.markup ? model.partition : 1)) {
      diagnostics.error(
          message.at, "slot {} is outside 1-{}; the number of slots is 200000 / partition",
          *message.slot,
          message.markup ? std::min(last_slot, memory_bytes / model.partition) : last_slot);
    }
    const auto [owner, fresh] = owners.emplace(*message.slot, &message);
    if (!fresh && (message.markup || owner->second->markup)) {
      diagnostics.error(message.at, "slot {} belongs to message {} already; choose another",
                        *message.slot, quote(owner->second->name));
    }
  }
  if (layout.preview_slot == 0 || !slot_exists(layout.preview_slot + 2, model.partition)) {
    diagnostics.error(device.position_of("last_slot"),
                      "last_slot must leave three free slots, within 200000 / partition");
  }
}

void check_registers(const config::Device& device, const Model& model, const Layout& layout,
                     config::Diagnostics& diagnostics) {
  std::map<int, std::string> owners;
  if (layout.witness) owners[*layout.witness] = "witness";
  Words shown;
  for (const config::Message& message : device.messages) {
    const Words names = text::variables_in(message.markup.value_or(text::Markup{}));
    shown.insert(shown.end(), names.begin(), names.end());
  }
  for (std::size_t index = 0; index < device.variables.size(); ++index) {
    const config::Variable& variable = device.variables[index];
    const bool is_number = variable.type == config::Variable::Type::number;
    const bool in_texts = contains(shown, variable.name);
    if (in_texts && !layout.variables[index].home &&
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
               !read_number(variable.placeholder)) {
      diagnostics.warn(variable.at,
                       "a register cannot show {}, so a stale value stays; give a number as "
                       "'placeholder', or a message 'when: {{variable: {}, missing: true}}'",
                       quote(variable.placeholder), variable.name);
    }
  }
}

/// A broadcast reaches every sign, so it must keep out of the addressed signs' slots and registers.
void separate_from(const std::vector<const config::Device*>& neighbours, config::Device& device,
                   config::Diagnostics& diagnostics) {
  std::set<int> registers;
  std::set<int> slots;
  for (const config::Device* neighbour : neighbours) {
    const Layout layout = layout_of(*neighbour, model_of(*neighbour));
    for (const int number : layout.registers_used()) registers.insert(number);
    slots.insert(layout.text_slots.begin(), layout.text_slots.end());
  }
  int first_register = variable_count - 1;
  while (first_register > 0 && !registers.contains(first_register - 1)) --first_register;
  int last_free = memory_bytes / largest_partition;
  while (slots.contains(last_free) && last_free > 3) --last_free;
  device.options.emplace("first_register", first_register);
  device.options.emplace("last_slot", last_free);
  device.options.emplace("sync_clock", "off");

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

void check(config::Device& device, const std::vector<const config::Device*>& neighbours,
           config::Diagnostics& diagnostics) {
  if (device.broadcast && !neighbours.empty()) separate_from(neighbours, device, diagnostics);
  for (const config::Device* neighbour : neighbours) {
    if (neighbour->model.starts_with("alpha")) device.options["beside_alpha"] = true;
  }
  const Model model = model_of(device);
  // Setting the clock clears the queue, and what cannot be read cannot be put back.
  if (!model.acknowledges() && !device::any_shows_clock(device))
    device.options.emplace("sync_clock", "off");
  const Layout layout = layout_of(device, model);
  check_slots(device, model, layout, diagnostics);
  check_registers(device, model, layout, diagnostics);
}

}  // namespace

device::Family family() {
  return {
      .name = "InView and Alpha Industrial",
      .models = model_names(),
      .has_slots = true,
      .options =
          Params{
              param::choice("protocol", "modbus is acknowledged; control is for one-way wiring",
                            {"modbus", "control"}),
              param::integer("partition", "the size of the sign's message slots, in bytes", 50,
                             largest_partition),
              param::boolean("colors", "false for a red-only sign"),
              param::boolean("preload", "load alarm texts ahead of their first use"),
              param::duration("rewrite_every",
                              "the least time between downloads for changed values", 400ms, 1h),
              param::integer("witness", "the register that reveals a power loss", 0, 99)
                  .or_word("off"),
              param::integer("first_register", "the first register that the gateway may pick", 0,
                             99),
              param::integer("last_slot", "the gateway picks slots downwards from this one", 3,
                             last_slot),
          } +
          device::ClockKeeper::options(),
      .commands = commands(),
      .wire = {9600, 7, Parity::even, 2},
      .heartbeat = Bytes(heartbeat_frame),
      .addresses = {.first = 1, .last = 254, .usual = 1, .broadcast = broadcast_address},
      .too_long_advice =
          "shorten it, or give the sign larger slots with 'partition' (see the partition command)",
      .check = check,
      .make_driver =
          [](device::Context context) { return std::make_unique<Driver>(std::move(context)); },
      .make_simulator =
          [](const config::Device& device) {
            return std::make_unique<Simulator>(model_of(device));
          },
  };
}

}  // namespace signgate::alpha_industrial
