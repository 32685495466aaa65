// What the driver tells others: the pages on the sign, its memory for the store, and its plan.
#include "families/alpha_industrial/driver.hpp"
#include "families/alpha_industrial/message_encoder.hpp"

namespace signgate::alpha_industrial {
namespace {

std::string numbers_in(const std::vector<int>& numbers) {
  Words words;
  for (const int number : numbers) words.push_back(std::to_string(number));
  return join(words);
}

}  // namespace

device::Capacity Driver::capacity() {
  const auto must_load = [this](const device::Page& page) {
    if (!page.markup) return false;
    const MessageText text = wanted_queue_.text_for(page);
    return !sign_.message_slots.slot_holding(text, sign_.message_slots.forms_for(text));
  };
  return {.pages = Queue::capacity,
          .notices = 1 + layout_.notice_slots.size(),
          .alarms = layout_.alarm_slots.size(),
          .has_slots = true,
          .budget = &budget_,
          .must_load = must_load};
}

std::vector<device::HeldPage> Driver::pages() const {
  std::vector<device::HeldPage> pages;
  std::vector<int> accounted;
  for (const Planner::Placement& placement : planner_.placements()) {
    const MessageText* text = placement.item.text;
    int slot = text != nullptr ? 0 : placement.item.slot;
    for (const int entry : sign_.queue.entries()) {
      if (text != nullptr && contains(sign_.message_slots.slots_of(*text), entry)) slot = entry;
    }
    if (!sign_.queue.has(slot)) continue;
    accounted.push_back(slot);
    device::HeldPage page{.name = placement.item.name,
                          .confirmed = text == nullptr,
                          .visible = placement.item.visible};
    if (const auto* loaded = text != nullptr ? sign_.message_slots.in_slot(slot, *text) : nullptr) {
      page.markup = as_drawn(text::with_values(
          sign_.message_slots.fitted(*text, loaded->forms),
          [&](const std::string& name) { return sign_.values.drawn(loaded->forms.at(name)); }));
      page.confirmed = loaded->proven && std::ranges::all_of(loaded->forms, [&](const auto& form) {
                         return sign_.values.is_confirmed(form.second);
                       });
    }
    pages.push_back(std::move(page));
  }
  for (const int slot : sign_.queue.entries()) {
    if (!sign_.queue.is_ours(slot) && !contains(accounted, slot))
      pages.push_back({.name = fmt::format("slot {}", slot), .confirmed = true});
  }
  // With an empty queue the sign shows its background message, whose words are its own.
  if (pages.empty() && planner_.placements().empty())
    pages.push_back({.name = "background", .confirmed = true});
  return pages;
}

text::Markup Driver::as_drawn(const text::Markup& markup) const { return arranged(model_, markup); }

Words Driver::losses_in(const text::Markup& markup) const { return losses_on(model_, markup); }

Driver::Footprint Driver::room_for(const text::Markup& markup) const {
  const Words variables = text::variables_in(markup);
  std::size_t most = 0;
  for (const text::Color color : {text::Color::red, text::Color::green, text::Color::yellow}) {
    const ValueForms forms = sign_.values.usual_forms(variables, color);
    most = std::max(most, encode_body(model_, markup, forms).size());
    if (std::ranges::none_of(forms, [](const auto& it) { return it.second.color.has_value(); }))
      break;
  }
  return {packet_overhead + most, static_cast<std::size_t>(model_.partition)};
}

Json Driver::memory() const {
  return {{"witness", checker_.witness_value()},
          {"budget", budget_.memory()},
          {"stranger", acquaintance_ == Acquaintance::stranger},
          {"must_change_witness", must_change_witness()},
          {"slots", sign_.message_slots.own_slots()},
          {"loaded", sign_.message_slots.memory()},
          {"delivery", sign_.message_slots.evidence().memory()},
          {"priorities", sign_.message_slots.priorities()},
          {"queue", sign_.queue.memory()},
          {"clock", clock_.keeper().memory()},
          {"partition",
           {{"configured", model_of(context().config).partition}, {"set", model_.partition}}}};
}

void Driver::recall_orders(const Json& orders) {
  CommandState command_state = CommandState::from_json(orders);
  const std::vector<int> taken = layout_.registers_used();
  std::erase_if(command_state.variables, [&](const auto& variable) {
    return contains(taken, variable.first) && variable.first != layout_.witness;
  });
  wanted_queue_.set_command_state(std::move(command_state));
}

void Driver::recall(const Json& memory, TimePoint now) {
  if (memory.at("partition").at("configured") == model_.partition)
    model_.partition = std::clamp(memory["partition"].at("set").get<int>(), 50, largest_partition);
  if (memory.contains("witness")) checker_.recall_witness(memory["witness"]);
  if (memory.contains("budget")) budget_.recall(memory["budget"], now);
  const bool has_same_slots =
      sign_.message_slots.recall_own_slots(memory.value("slots", MessageSlots::Runs{}));
  // An edit or a restart may have come before the sign answered, so what was owed then still is.
  if (memory.value("stranger", false)) {
    acquaintance_ = Acquaintance::stranger;
  } else if (!has_same_slots || memory.value("must_change_witness", false)) {
    acquaintance_ = Acquaintance::remembered_with_other_slots;
  } else {
    acquaintance_ = Acquaintance::remembered;
  }

  sign_.queue.recall(memory.at("queue"));
  if (acquaintance_ == Acquaintance::stranger) sign_.queue.disturbed();

  clock_.keeper().recall(memory.at("clock"), now);
  sign_.message_slots.recall(memory.at("loaded"), memory.value("delivery", Json()));
  sign_.message_slots.recall_priorities(memory.value("priorities", MessageSlots::Priorities{}));
  for (const Json& loaded : memory["loaded"])
    sign_.values.adopt(loaded.at("forms").get<ValueForms>());
}

Driver::Demand Driver::demand() const {
  constexpr int control_frame = 14;
  Traffic round;
  std::array<Need, variable_count> needs{};
  for (std::size_t index = 0; index < layout_.variables.size(); ++index) {
    const config::Variable& variable = context().config.variables[index];
    const Layout::Place& place = layout_.variables[index];
    const int decimals = variable.scaling.decimals.value_or(0);
    if (variable.is_clock() && place.spare_count > 1) {
      std::fill_n(needs.begin() + place.spare_first, place.spare_count, Need::write);
    } else if (place.spare_count == 1 &&
               (decimals > 0 || variable.type != config::Variable::Type::number)) {
      round.bytes += control_frame + 4;
      ++round.frames;
    } else if (place.spare_count > 1 && decimals > 0) {
      std::fill_n(needs.begin() + place.spare_first, std::min(decimals + 1, place.spare_count),
                  Need::write);
    } else if (place.home) {
      needs.at(*place.home) = Need::write;
    }
  }
  for (const Run& run :
       plan_writes(needs, longest_run(model_, context().wire->bus), can_answer())) {
    round.bytes += model_.control ? control_frame : write_cost(run.count, can_answer());
    ++round.frames;
  }
  return {.each_round = round};
}

Words Driver::plan() const {
  const config::Device& device = context().config;
  Words lines;
  for (std::size_t index = 0; index < device.variables.size(); ++index) {
    const Layout::Place& place = layout_.variables[index];
    Words places;
    if (place.home) places.push_back(fmt::format("register {}", *place.home));
    if (place.spare_count > 1)
      places.push_back(fmt::format("registers {}-{} for digits", place.spare_first,
                                   place.spare_first + place.spare_count - 1));
    if (place.spare_count == 1 && place.spare_first != place.home)
      places.push_back(fmt::format("text variable {}", place.spare_first));
    if (!places.empty())
      lines.push_back(fmt::format("{}: {}", device.variables[index].name, join(places)));
  }
  for (std::size_t index = 0; index < device.messages.size(); ++index) {
    lines.push_back(fmt::format("{}: slot {}{}", device.messages[index].name,
                                numbers_in(layout_.slots[index]),
                                device.messages[index].markup ? "" : " (in the sign already)"));
  }
  lines.push_back(fmt::format("show: slot {}; preview: slot {}", numbers_in(layout_.slots.back()),
                              layout_.preview_slot));
  if (!layout_.notice_slots.empty())
    lines.push_back(fmt::format("notices, while several are up: slots {}-{}",
                                layout_.notice_slots.back().back(),
                                layout_.notice_slots.front().front()));
  if (!layout_.alarm_slots.empty())
    lines.push_back(fmt::format("alarms: slots {}-{}", layout_.alarm_slots.back().back(),
                                layout_.alarm_slots.front().front()));
  if (layout_.emergency_slot)
    lines.push_back(
        fmt::format("an emergency for the whole bus: slot {}", *layout_.emergency_slot));
  if (layout_.range) lines.push_back(fmt::format("writes only slots {}", layout_.range->text()));
  if (layout_.witness)
    lines.push_back(fmt::format("witness of power loss: register {}", *layout_.witness));
  if (model_.has_compact_flash)
    lines.push_back(
        fmt::format("keeps its texts on CompactFlash, so values and repaints rewrite them at most "
                    "{} times a day",
                    budget_.per_day()));
  const bool has_two_lines = std::ranges::any_of(
      device.messages, [](const auto& it) { return it.markup && it.markup->lines.size() > 1; });
  if (device.model == "inview-p42" && has_two_lines && !options_of(device).lines)
    lines.emplace_back(
        "by its manual it ignores positions, so two lines may show in turn; 'signgate verify' "
        "tells");
  return lines;
}

}  // namespace signgate::alpha_industrial
