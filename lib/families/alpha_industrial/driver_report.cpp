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

std::vector<device::HeldPage> Driver::pages() const {
  std::vector<device::HeldPage> pages;
  std::vector<int> accounted;
  for (const Standing& standing : standings_) {
    const Text* text = standing.item.text;
    int slot = text != nullptr ? 0 : standing.item.slot;
    for (const int entry : queue_.entries()) {
      if (text != nullptr && contains(text->slots, entry)) slot = entry;
    }
    const Library::Loaded* loaded = library_.in_slot(slot);
    if (!queue_.has(slot)) continue;
    accounted.push_back(slot);
    device::HeldPage page{.name = standing.item.name,
                          .confirmed = can_answer() && text == nullptr,
                          .visible = standing.item.visible};
    if (text != nullptr && loaded != nullptr && loaded->pattern == text->pattern) {
      page.markup = as_drawn(text::with_values(
          library_.fitted(*text, loaded->forms),
          [&](const std::string& name) { return values_.drawn(loaded->forms.at(name)); }));
      page.confirmed = loaded->proven && std::all_of(loaded->forms.begin(), loaded->forms.end(),
                                                     [&](const auto& form) {
                                                       return values_.is_confirmed(form.second);
                                                     });
    }
    pages.push_back(std::move(page));
  }
  for (const int slot : queue_.entries()) {
    if (!queue_.is_ours(slot) && !contains(accounted, slot))
      pages.push_back({.name = fmt::format("slot {}", slot), .confirmed = true});
  }
  // With an empty queue the sign shows its background message, whose words are its own.
  if (pages.empty() && standings_.empty())
    pages.push_back({.name = "background", .confirmed = can_answer()});
  return pages;
}

text::Markup Driver::as_drawn(const text::Markup& markup) const { return arranged(model_, markup); }

Driver::Room Driver::room_for(const text::Markup& markup) const {
  return {packet_overhead + encode_body(model_, markup).size(),
          static_cast<std::size_t>(model_.partition)};
}

Json Driver::memory() const {
  return {{"orders", programme_.orders().to_json()},
          {"loaded", library_.memory()},
          {"queue", queue_.memory()},
          {"clock", clock_.memory()},
          {"partition",
           {{"configured", model_of(context().config).partition}, {"set", model_.partition}}}};
}

void Driver::recall(const Json& memory, TimePoint now) {
  if (memory.at("partition").at("configured") == model_.partition)
    model_.partition = std::clamp(memory["partition"].at("set").get<int>(), 50, largest_partition);
  Orders orders = Orders::from_json(memory.at("orders"));
  const std::vector<int> taken = layout_.registers_used();
  std::erase_if(orders.variables, [&](const auto& variable) {
    return contains(taken, variable.first) && variable.first != layout_.witness;
  });
  programme_.set_orders(std::move(orders));
  queue_.recall(memory.at("queue"));
  clock_.recall(memory.at("clock"), now);
  library_.recall(memory.at("loaded"));
  for (const Json& loaded : memory["loaded"]) values_.adopt(loaded.at("forms").get<Forms>());
}

Driver::Demand Driver::demand() const {
  constexpr int control_frame = 14;
  Traffic round;
  std::array<Need, variable_count> needs{};
  for (std::size_t index = 0; index < layout_.variables.size(); ++index) {
    const config::Variable& variable = context().config.variables[index];
    const Layout::Place& place = layout_.variables[index];
    const int decimals = variable.scaling.decimals.value_or(0);
    if (place.spare_count == 1 &&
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
  for (const Run& run : plan_writes(needs, longest_run(model_, context().bus), can_answer())) {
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
  if (layout_.witness)
    lines.push_back(fmt::format("witness of power loss: register {}", *layout_.witness));
  return lines;
}

}  // namespace signgate::alpha_industrial
