#include "families/alpha_industrial/layout.hpp"

#include <bitset>
#include <set>

#include "families/alpha_industrial/value_form.hpp"

namespace signgate::alpha_industrial {
namespace {

class RegisterPool {
 public:
  explicit RegisterPool(int first) : first_(first) {}

  void reserve(int number) { taken_.set(number); }

  int free_count() const { return static_cast<int>((~taken_ >> first_).count()); }

  std::optional<int> take(int count) {
    for (int number = first_, run = 0; number < variable_count; ++number) {
      run = taken_[number] ? 0 : run + 1;
      if (run < count) continue;
      for (int i = 0; i < count; ++i) reserve(number - i);
      return number - count + 1;
    }
    return std::nullopt;
  }

  std::optional<int> take_last() {
    for (int number = variable_count - 1; number >= 0; --number) {
      if (taken_[number]) continue;
      reserve(number);
      return number;
    }
    return std::nullopt;
  }

 private:
  int first_;
  std::bitset<variable_count> taken_;
};

bool is_in_digits(const config::Variable& variable, const Model& model) {
  return variable.is_clock() && !model.writes_clocks_as_text();
}

void place_spares(const config::Device& device, const Model& model,
                  const std::vector<std::size_t>& in_texts, RegisterPool& pool, Layout& layout) {
  constexpr int most_digit_registers = 7;
  std::vector<std::size_t> order = in_texts;
  std::stable_partition(order.begin(), order.end(), [&](std::size_t index) {
    return device.variables[index].scaling.decimals > 0 || device.variables[index].is_clock();
  });
  int left = static_cast<int>(order.size());
  for (const std::size_t index : order) {
    const config::Variable& variable = device.variables[index];
    Layout::Place& place = layout.variables[index];
    int count = 1;
    if (is_in_digits(variable, model)) {
      count = clock_form(variable.format).register_count();
      --left;
    } else if (model.dialect == Dialect::alpha) {
      if (variable.type != config::Variable::Type::number) continue;
      const int least = std::max(variable.scaling.decimals.value_or(0) + 1, 3);
      count = std::max(least, std::min(pool.free_count() / left--, most_digit_registers));
    }
    // A fixed register also serves a message that is in the sign already, so it keeps its number.
    const bool shares_home =
        model.dialect == Dialect::inview && !variable.fixed_register && count == 1;
    if (const auto first = shares_home ? place.home : pool.take(count)) {
      place.spare_first = *first;
      place.spare_count = count;
    }
  }
}

void place_registers(const config::Device& device, const Model& model, Layout& layout) {
  RegisterPool pool(options_of(device).first_register.value_or(0));
  std::set<std::string> shown;
  bool has_texts = !device.alarm_messages.empty();
  for (const config::Message& message : device.messages) {
    if (!message.markup) continue;
    has_texts = true;
    for (const std::string& name : text::variables_in(*message.markup)) shown.insert(name);
  }
  std::vector<std::size_t> in_texts;
  for (const config::Variable& variable : device.variables) {
    if (variable.fixed_register) pool.reserve(*variable.fixed_register);
    // A notice or an alarm that showed it without registers would be loaded again at each tick.
    if (shown.contains(variable.name) || variable.is_clock())
      in_texts.push_back(layout.variables.size());
    layout.variables.push_back({variable.fixed_register});
  }
  if (model.acknowledges()) layout.witness = options_of(device).witness;
  if (layout.witness) pool.reserve(*layout.witness);
  for (const std::size_t index : in_texts) {
    const config::Variable& variable = device.variables[index];
    const bool needs_none =
        is_in_digits(variable, model) ||
        (model.dialect == Dialect::alpha && variable.type != config::Variable::Type::number);
    if (!layout.variables[index].home && !needs_none) layout.variables[index].home = pool.take(1);
  }
  if (!device.gives("witness") && has_texts && model.acknowledges())
    layout.witness = pool.take_last();
  place_spares(device, model, in_texts, pool, layout);
}

void place_slots(const config::Device& device, Layout& layout) {
  std::set<int> taken = device.alarm_slots;
  layout.table_slots = {taken.begin(), taken.end()};
  for (const config::Message& message : device.messages) {
    if (message.slot) taken.insert(*message.slot);
  }
  layout.range = SlotRange::of(device);
  const SlotRange range =
      layout.range.value_or(SlotRange{1, options_of(device).last_slot.value_or(usual_slots.last)});
  int next = range.last;
  const auto add_slot = [&](std::vector<int>& slots) {
    while (taken.contains(next)) --next;
    if (next < range.first) return;
    slots.push_back(next);
    layout.picked_slots.push_back(next--);
  };
  std::vector<int> own;
  for (int i = 0; i < 3; ++i) add_slot(own);
  for (const config::Message& message : device.messages) {
    auto& slots = layout.slots.emplace_back();
    if (message.slot) {
      slots.push_back(*message.slot);
    } else {
      add_slot(slots);
    }
  }
  for (std::size_t index = 0; index < device.messages.size(); ++index) {
    const config::Message& message = device.messages[index];
    if (!message.slot && message.markup && !text::variables_in(*message.markup).empty())
      add_slot(layout.slots[index]);
  }
  layout.text_slots = own;
  for (std::size_t index = 0; index < device.messages.size(); ++index) {
    if (device.messages[index].markup) append(layout.text_slots, layout.slots[index]);
  }
  layout.alarm_slots.resize(device.alarm_messages.empty() ? 0 : options_of(device).alarm_pages);
  for (std::vector<int>& slots : layout.alarm_slots) {
    add_slot(slots);
    add_slot(slots);
    append(layout.text_slots, slots);
  }
  constexpr std::size_t further_notices = 3;
  while (layout.notice_slots.size() < further_notices) {
    std::vector<int> slots;
    add_slot(slots);
    add_slot(slots);
    if (slots.size() < 2) break;
    layout.notice_slots.push_back(slots);
  }
  if (own.size() == 3) {
    layout.preview_slot = own.back();
    own.pop_back();
  }
  layout.slots.push_back(own);
}

}  // namespace

std::optional<SlotRange> SlotRange::read(std::string_view typed) {
  std::string text(typed);
  for (const char* dash : {"..", "\u2013"}) replace_all(text, dash, "-");
  const Words ends = split(text, '-');
  const SlotRange range{read_digits(trim(ends.front())).value_or(0),
                        read_digits(trim(ends.back())).value_or(0)};
  if (ends.size() != 2 || range.first < 1 || range.first > range.last || range.last > last_slot)
    return std::nullopt;
  return range;
}

std::optional<SlotRange> SlotRange::of(const config::Device& device) {
  return read(options_of(device).slots.value_or(""));
}

std::vector<int> Layout::slots_of(const device::Page& page) const {
  if (page.slot) return {*page.slot};
  if (page.kind == device::Page::Kind::alarm) return alarm_slots.at(page.place);
  if (!page.is_posted()) return slots.at(page.place);
  return page.place == 0 ? slots.back() : notice_slots.at(page.place - 1);
}

std::vector<int> Layout::registers_used() const {
  std::set<int> used;
  for (const Place& place : variables) {
    if (place.home) used.insert(*place.home);
    for (int i = 0; i < place.spare_count; ++i) used.insert(place.spare_first + i);
  }
  if (witness) used.insert(*witness);
  return {used.begin(), used.end()};
}

std::vector<int> Layout::slots_used() const {
  std::vector<int> used{preview_slot};
  for (const auto& of_message : slots) append(used, of_message);
  for (const auto& of_place : alarm_slots) append(used, of_place);
  append(used, table_slots);
  if (emergency_slot) used.push_back(*emergency_slot);
  return used;
}

Layout layout_of(const config::Device& device, const Model& model) {
  Layout layout;
  place_registers(device, model, layout);
  place_slots(device, layout);
  layout.emergency_slot = options_of(device).emergency_slot;
  return layout;
}

}  // namespace signgate::alpha_industrial
