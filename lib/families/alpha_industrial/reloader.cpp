#include "families/alpha_industrial/reloader.hpp"

namespace signgate::alpha_industrial {

void Reloader::load_soon(int slot) {
  if (!contains(to_load_, slot)) to_load_.push_back(slot);
}

std::optional<Step> Reloader::next_load() {
  for (; !to_load_.empty(); to_load_.pop_back()) {
    const MessageText* text = wanted_queue_.downloaded(to_load_.back());
    if (auto step = text != nullptr ? load(*text) : std::nullopt) return step;
  }
  return std::nullopt;
}

std::optional<Step> Reloader::load(const MessageText& text) {
  // With whatever values: they are brought up to date when it comes on.
  for (const int slot : text.slots) {
    if (sign_.message_slots.in_slot(slot, text) != nullptr) return std::nullopt;
  }
  const ValueForms forms = sign_.message_slots.forms_for(text);
  if (const auto reg = sign_.values.unready_register(forms))
    return sign_.registers.write_including(*reg);
  return sign_.message_slots.download(text, forms);
}

const Planner::Placement* Reloader::first_unproven(bool must_be_provable) const {
  for (const Planner::Placement& placement : planner_.placements()) {
    const MessageText* text = placement.item.text;
    if (text == nullptr || !placement.item.visible || !placement.newest) continue;
    if (!sign_.message_slots.in_slot(placement.ready.value_or(*placement.newest))->proven &&
        (!must_be_provable || text->is_movable || sign_.message_slots.can_prove(*text)))
      return &placement;
  }
  return nullptr;
}

std::optional<Step> Reloader::next_trial() {
  const Planner::Placement* page =
      sign_.message_slots.evidence().next_trial() ? first_unproven(false) : nullptr;
  if (page == nullptr || sign_.values.unready_register(page->forms)) return std::nullopt;
  return sign_.message_slots.try_framing(*page->item.text, page->forms);
}

std::optional<Step> Reloader::next_proof(TimePoint now) {
  const Planner::Placement* page = sign_.message_slots.can_prove() ? first_unproven(true) : nullptr;
  if (page != nullptr && !sign_.message_slots.can_prove(*page->item.text)) {
    // The spare slot is taken, so its page goes home first.
    page = nullptr;
    for (const Planner::Placement& other : planner_.placements()) {
      if (other.item.visible && other.item.text != nullptr && other.ready &&
          !contains(other.item.text->slots, *other.ready) &&
          sign_.message_slots.can_prove(*other.item.text))
        page = &other;
    }
  }
  if (page == nullptr || sign_.values.unready_register(page->forms) ||
      !budget_.try_spend(device::WearBudget::Use::upkeep, now))
    return std::nullopt;
  return sign_.message_slots.download(*page->item.text, page->forms);
}

bool Reloader::repaint_if_due(device::Turn& turn) {
  if (!repaint_.is_due(turn)) return false;
  repaint_.done(turn.now);
  sign_.registers.forget_unconfirmed();
  for (const Planner::Placement& placement : planner_.placements()) {
    if (!placement.newest || sign_.message_slots.in_slot(*placement.newest)->proven) continue;
    // A hidden page gets its proof when it comes out.
    if (!placement.item.visible && sign_.message_slots.can_prove()) continue;
    if (budget_.try_spend(device::WearBudget::Use::upkeep, turn.now))
      sign_.message_slots.forget(*placement.item.text);
  }
  return true;
}

std::optional<Step> Reloader::next_preload(TimePoint now) {
  // A download shows for the length of its pause, and would hide a live alarm meanwhile.
  if (!preloads_ || has_preloaded_ || wanted_queue_.has_alarm() ||
      wanted_queue_.preview_ends() != never)
    return std::nullopt;
  bool is_complete = true;
  for (const MessageText* text : wanted_queue_.stored_texts()) {
    const ValueForms forms = sign_.values.forms_for(text->variables);
    if (std::ranges::any_of(
            forms, [](const auto& form) { return form.second.kind == ValueForm::Kind::literal; })) {
      is_complete = false;
    } else if (auto step = load(*text)) {
      if (step->transaction.pause > 0s) budget_.count(now);
      return step;
    }
  }
  has_preloaded_ = is_complete;
  return std::nullopt;
}

}  // namespace signgate::alpha_industrial
