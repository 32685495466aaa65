#include "families/alpha_industrial/layout.hpp"

namespace signgate::alpha_industrial {
namespace {

bool calls_stored_messages(const config::Device& device) {
  const auto is_stored = [](const config::Message& it) { return !it.markup; };
  const auto calls_one = [](const config::Binding& it) {
    return it.command == "trigger" || it.command == "add";
  };
  return !device.alarm_slots.empty() || std::ranges::any_of(device.messages, is_stored) ||
         std::ranges::any_of(device.bindings, calls_one);
}

void check_range(const config::Device& device, const Model& model, const Layout& layout,
                 config::Diagnostics& diagnostics) {
  if (!options_of(device).slots) return;
  const config::Position& at = device.position_of("slots");
  if (!layout.range)
    return diagnostics.error(at, "slots must be a range within 1..{}, such as 380..444, not {}",
                             last_slot, quote(*options_of(device).slots));
  if (!slot_exists(layout.range->last, model.partition))
    diagnostics.error(at, "slot {} does not exist: a partition of {} bytes gives {} slots",
                      layout.range->last, model.partition, memory_bytes / model.partition);
  for (const config::Message& message : device.messages) {
    if (message.markup && message.slot && !layout.may_write(*message.slot))
      diagnostics.error(message.at,
                        "the text of {} would be written to slot {}, outside 'slots: {}'",
                        quote(message.name), *message.slot, layout.range->text());
  }
}

}  // namespace

void pick_slots_apart(const std::vector<const config::Device*>& neighbours,
                      config::Device& device) {
  if (options_of(device).last_slot) return;
  constexpr int lowest = usual_slots.first;
  constexpr int highest = usual_slots.last;
  const config::Device* above = nullptr;
  const auto last_slot_of = [](const config::Device* it) {
    return options_of(*it).last_slot.value_or(0);
  };
  for (const config::Device* other : neighbours) {
    if (last_slot_of(other) > lowest && last_slot_of(other) <= highest &&
        (above == nullptr || last_slot_of(other) < last_slot_of(above)))
      above = other;
  }
  const auto picked_above =
      above != nullptr ? layout_of(*above, model_of(*above)).picked_slots : std::vector<int>{};
  int last = picked_above.empty() ? highest : picked_above.back() - 1;
  // Counted from there, as the slots that its tables name may lie in the way.
  config::Device trial = device;
  trial.family_options.edit<Options>().last_slot = last;
  const Layout wanted = layout_of(device, model_of(device));
  const Layout found = layout_of(trial, model_of(trial));
  if (last - std::ssize(wanted.picked_slots) < lowest ||
      found.picked_slots.size() < wanted.picked_slots.size())
    last = highest;
  device.family_options.edit<Options>().last_slot = last;
}

void pick_emergency_slot(const std::vector<config::Device*>& devices, const config::Bus& bus) {
  if (!bus.all_listed || devices.size() < 2) return;
  std::optional<SlotRange> given;
  std::set<int> taken;
  for (const config::Device* device : devices) {
    const Layout layout = layout_of(*device, model_of(*device));
    // Without 'slots', nothing says which are free of a sign's own messages.
    if (device->broadcast ||
        options_of(*device).protocol != options_of(*devices.front()).protocol ||
        (!layout.range && calls_stored_messages(*device)))
      return;
    for (const int slot : layout.slots_used() + layout.picked_slots) taken.insert(slot);
    if (!layout.range && !device->gives("last_slot")) continue;
    const SlotRange own =
        layout.range.value_or(SlotRange{1, options_of(*device).last_slot.value()});
    given = {std::max(own.first, given.value_or(own).first),
             std::min(own.last, given.value_or(own).last)};
  }
  // The usual slots are picked from the top, so their lowest stays the same through edits.
  const int step = given ? -1 : 1;
  const SlotRange range = given.value_or(usual_slots);
  int slot = given ? range.last : range.first;
  while (taken.contains(slot)) slot += step;
  const auto has_it = [&](const config::Device* it) {
    return slot_exists(slot, options_of(*it).partition);
  };
  if (!range.has(slot) || !std::ranges::all_of(devices, has_it)) return;
  for (config::Device* device : devices) {
    device->family_options.edit<Options>().emergency_slot = slot;
    device->fingerprint ^= static_cast<std::size_t>(slot);
  }
}

void check_slots(const config::Device& device, const Model& model, const Layout& layout,
                 config::Diagnostics& diagnostics) {
  check_range(device, model, layout, diagnostics);
  const config::Position& range_at = device.position_of(layout.range ? "slots" : "last_slot");
  const std::string_view advice = layout.range ? "widen 'slots'" : "raise 'last_slot'";
  std::map<int, const config::Message*> owners;
  for (std::size_t index = 0; index < device.messages.size(); ++index) {
    const config::Message& message = device.messages[index];
    if (layout.slots[index].empty())
      diagnostics.error(message.at, "no slot is left for message {}; {}", quote(message.name),
                        advice);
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
  for (const int slot : device.alarm_slots) {
    if (owners.contains(slot) && owners[slot]->markup)
      diagnostics.error(owners[slot]->at,
                        "slot {} belongs to a row of an alarm table; choose another", slot);
  }
  if (!layout.alarm_slots.empty() && layout.alarm_slots.back().size() < 2)
    diagnostics.error(range_at, "too few slots are left for the alarms; {}, or lower 'alarm_pages'",
                      advice);
  if (layout.preview_slot == 0 || !slot_exists(layout.picked_slots.front(), model.partition)) {
    diagnostics.error(range_at, "{} must leave three free slots, within 200000 / partition",
                      layout.range ? "slots" : "last_slot");
  } else if (!options_of(device).slots && calls_stored_messages(device)) {
    const SlotRange picked{layout.picked_slots.back(), layout.picked_slots.front()};
    diagnostics.warn(
        device.at,
        "{} calls stored messages by number, and the gateway overwrites slots {}, which an edit "
        "can move; give it 'slots', a range of {} or more that holds none of your messages",
        quote(device.name), picked.text(), layout.picked_slots.size());
  }
}

}  // namespace signgate::alpha_industrial
