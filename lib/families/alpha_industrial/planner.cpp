#include "families/alpha_industrial/planner.hpp"

#include "base/param.hpp"

namespace signgate::alpha_industrial {
namespace {

using Use = device::WearBudget::Use;

std::ptrdiff_t literals_in(const ValueForms& forms) {
  return std::ranges::count_if(
      forms, [](const auto& form) { return form.second.kind == ValueForm::Kind::literal; });
}

}  // namespace

void Planner::start_over() {
  placements_.clear();
  mark_outdated();
}

void Planner::update_placements() {
  const std::array revisions{context_.lineup.revision(), context_.lineup.value_revision(),
                             sign_.message_slots.revision()};
  if (revisions_seen_ == revisions) return;
  revisions_seen_ = revisions;
  sign_.values.update(sign_.message_slots.forms_in_queue());
  for (const auto& [number, content] : wanted_queue_.command_state().variables)
    sign_.registers.want(number, content);
  WantedQueue::Contents contents = wanted_queue_.contents();
  exclusive_ = contents.exclusive;
  placements_.clear();
  for (WantedQueue::Item& item : contents.items) placements_.push_back(place(std::move(item)));
}

Planner::Placement Planner::place(WantedQueue::Item item) const {
  Placement placement{.item = std::move(item)};
  const MessageText* text = placement.item.text;
  if (text == nullptr) {
    placement.ready = placement.item.slot;
    return placement;
  }
  const MessageSlots& message_slots = sign_.message_slots;
  placement.forms = message_slots.forms_for(*text);
  placement.ready = message_slots.slot_holding(*text, placement.forms);
  for (const int slot : message_slots.slots_of(*text)) {
    if (!sign_.queue.may_have(slot)) continue;
    placement.queued.push_back(slot);
    const MessageSlots::Loaded* loaded = message_slots.in_slot(slot, *text);
    if (loaded != nullptr &&
        (!placement.newest || loaded->number > message_slots.in_slot(*placement.newest)->number))
      placement.newest = slot;
  }
  return placement;
}

void Planner::note_activations(TimePoint now) {
  std::erase_if(activations_, [&](const auto& activation) {
    return std::ranges::none_of(
        placements_, [&](const Placement& it) { return it.item.name == activation.first; });
  });
  const bool preloads = options_of(context_.config).preload;
  for (const Placement& placement : placements_) {
    const MessageText* text = placement.item.text;
    if (text == nullptr) continue;
    const auto [activation, is_new] = activations_.try_emplace(placement.item.name);
    if (activation->second.pattern == text->pattern &&
        activation->second.visible == placement.item.visible)
      continue;
    // A page that comes out from behind another is late with its values, like one that is up.
    const bool is_outdated = activation->second.pattern == text->pattern &&
                             placement.item.visible && !placement.ready && placement.newest;
    const bool is_renewed =
        is_outdated && (budget_.try_spend(Use::value, now) || context_.lineup.has_emergency());
    activation->second = {text->pattern,
                          placement.item.visible,
                          now,
                          sign_.registers.frames(),
                          sign_.message_slots.downloads(),
                          is_outdated && !is_renewed};
    std::uint64_t& last_there = occurrences_[text->slots.front()];
    const bool returns = text->occurrence != 0 && text->occurrence == last_there;
    last_there = text->occurrence;
    if (!is_new || returns) continue;
    // After a power loss that went unnoticed, the sign would show a slot's number, or zeros.
    if (!checker_.can_notice_loss()) sign_.values.forget_registers(placement.forms);
    // The same if its download was never proven, as it may have been lost.
    const bool is_in_doubt =
        placement.ready &&
        (!checker_.can_notice_loss() || !sign_.message_slots.in_slot(*placement.ready)->proven);
    const bool is_reloaded = is_in_doubt && !preloads && budget_.try_spend(Use::upkeep, now);
    if (is_reloaded) sign_.message_slots.forget(*text);
    mark_outdated();
  }
  update_placements();
}

/// Older values will do for a page that is up: those are for rewrite(), at its own pace.
std::optional<int> Planner::slot_to_show(const Placement& placement) const {
  if (placement.ready || !placement.newest) return placement.ready;
  const Activation& activation = activations_.at(placement.item.name);
  const bool will_do =
      activation.is_over || !activation.visible ||
      sign_.message_slots.in_slot(*placement.newest)->number > activation.downloads;
  return will_do ? placement.newest : std::nullopt;
}

bool Planner::must_wait(const Placement& placement, bool clock_is_unset) const {
  const MessageText* text = placement.item.text;
  if (text == nullptr || exclusive_) return false;
  // Its download would take the alarm off the sign.
  if (!placement.item.visible && sign_.queue.may_be_replaced_by_download() &&
      !slot_to_show(placement))
    return true;
  return clock_is_unset && !wanted_queue_.has_alarm() && !placement.newest &&
         text::shows_clock(text->markup);
}

std::optional<Step> Planner::change_pages(TimePoint now, bool clock_is_unset) {
  if (sign_.queue.owes_clear()) return with_preview_pause(sign_.queue.clear());
  note_activations(now);
  holds_page_back_ = false;
  // One by one, they would take turns with it for seconds.
  constexpr std::size_t most_rivals_removed = 3;
  const bool is_emergency = context_.lineup.has_emergency();
  if (is_emergency && !is_first_page_up() && rivals_of_emergency() > most_rivals_removed &&
      !wanted_queue_.has_broadcast_emergency())
    return sign_.queue.clear();
  const auto bring_on_all = [&](auto is_due) -> std::optional<Step> {
    for (const Placement& placement : placements_) {
      if (!is_due(placement)) continue;
      if (must_wait(placement, clock_is_unset)) {
        holds_page_back_ = holds_page_back_ || placement.item.visible;
      } else if (auto step = activate(placement, now)) {
        return step;
      }
    }
    return std::nullopt;
  };
  // Mostly the new pages go up before the old ones come down, so that nothing shows between them.
  auto step = sign_.queue.entries().size() > Queue::capacity ? remove_ended() : std::nullopt;
  // With many to load that would take too long, once there is one to show meanwhile.
  const auto count_visible = [&](auto test) {
    return std::ranges::count_if(placements_, [&](const Placement& it) {
      return it.item.visible && test(slot_to_show(it));
    });
  };
  if (!step && count_visible([](auto slot) { return !slot; }) > 1 &&
      count_visible([&](auto slot) { return slot && sign_.queue.has(*slot); }) > 0)
    step = remove_ended(false);
  // Putting back what one download has thrown out can wait until after the next.
  if (!step) {
    step = bring_on_all([&](const Placement& it) {
      return it.item.visible && !sign_.queue.was_displaced(slot_to_show(it).value_or(0));
    });
  }
  if (!step) step = bring_on_all([](const Placement& it) { return it.item.visible; });
  if (!step && exclusive_) {
    step = sign_.queue.make_exclusive(slot_to_show(placements_.front()).value());
    return step ? std::optional(with_preview_pause(std::move(*step))) : step;
  }
  if (!step && is_emergency && !wanted_queue_.has_broadcast_emergency())
    step = sign_.queue.set_foreign_aside();
  if (!step) step = remove_ended();
  if (!step && !wanted_queue_.has_emergency()) step = sign_.queue.restore();
  return step ? step : bring_on_all([](const Placement& it) { return !it.item.visible; });
}

std::size_t Planner::rivals_of_emergency() const {
  std::set<int> slots(sign_.queue.entries().begin(), sign_.queue.entries().end());
  for (const int slot : sign_.queue.removable({})) slots.insert(slot);
  return std::ranges::count_if(slots, [&](int slot) {
    const auto has_it = [&](const Placement& it) { return it.ready == slot || it.newest == slot; };
    return std::ranges::none_of(placements_, has_it) &&
           sign_.message_slots.priority_in(slot).value_or(config::Priority::high) >=
               config::Priority::high;
  });
}

bool Planner::is_first_page_up() const {
  if (placements_.empty()) return false;
  const Placement& first = placements_.front();
  return (first.ready && sign_.queue.has(*first.ready)) ||
         (first.newest && sign_.queue.has(*first.newest));
}

bool Planner::shows_clock() const {
  return std::ranges::any_of(placements_, [](const Placement& it) {
    return it.item.visible && it.item.text != nullptr && text::shows_clock(it.item.text->markup);
  });
}

/// The manual puts a pause after each step of a preview.
Step Planner::with_preview_pause(Step step) const {
  if (wanted_queue_.preview_ends() != never) step.transaction.pause = model_.download_pause();
  return step;
}

std::optional<Step> Planner::activate(const Placement& placement, TimePoint now) {
  const std::optional<int> slot = slot_to_show(placement);
  if (const MessageText* text = placement.item.text) {
    Activation& activation = activations_.at(placement.item.name);
    if (auto step =
            activation.is_over ? std::nullopt : checker_.read_witness_since(activation.began))
      return step;
    // Many pages take seconds to load, and those after a power loss would show its zeros.
    if (auto step = slot ? std::nullopt : checker_.read_witness_since(downloaded_at_)) return step;
    const ValueForms& forms = slot ? sign_.message_slots.in_slot(*slot)->forms : placement.forms;
    if (const auto reg = sign_.values.unready_register(
            forms, activation.is_over ? 0 : activation.register_frames))
      return sign_.registers.write_including(*reg);
    if (!slot) {
      if (auto step = would_uncover(*text) ? remove_ended() : std::nullopt) return step;
      downloaded_at_ = now + 1ns;
      return sign_.message_slots.download(*text, forms);
    }
    activation.is_over = activation.is_over || sign_.queue.has(*slot);
  }
  if (exclusive_ || sign_.queue.has(*slot)) return std::nullopt;
  return sign_.queue.add(*slot);
}

/// Its download would replace a queued text of a higher priority, behind which ended ones may lie.
bool Planner::would_uncover(const MessageText& text) const {
  const int slot = sign_.message_slots.slot_for(text);
  return sign_.queue.may_have(slot) && sign_.message_slots.priority_in(slot).value_or(
                                           wanted_queue_.priority_for(slot)) > text.priority;
}

std::vector<int> Planner::ended_slots(bool keeps_old_words) const {
  std::vector<int> keep;
  for (const Placement& placement : placements_) {
    const std::optional<int> slot = slot_to_show(placement);
    if (slot) keep.push_back(*slot);
    // The old words stay until the new ones are in the queue, or a lower priority would show.
    if (keeps_old_words && placement.item.visible && (!slot || !sign_.queue.has(*slot)))
      append(keep, placement.queued);
  }
  std::vector<int> removable = sign_.queue.removable(keep);
  // An ended page that is hidden goes first, or it would show once the one above it has gone.
  const auto order = [&](int slot) {
    const auto priority = sign_.message_slots.priority_in(slot);
    const bool is_unlikely = !priority && !sign_.queue.is_recent(slot) && !sign_.queue.has(slot) &&
                             !sign_.queue.lists(slot);
    // One whose words are in doubt may be empty, and so lie hidden behind its equals too.
    return std::tuple(is_unlikely, priority.value_or(wanted_queue_.priority_for(slot)),
                      sign_.message_slots.in_slot(slot) != nullptr);
  };
  std::ranges::stable_sort(removable, [&](int a, int b) { return order(a) < order(b); });
  // Behind an emergency nothing is uncovered, and the highest are those that take turns with it.
  if ((context_.lineup.has_emergency() && is_first_page_up()) ||
      wanted_queue_.has_broadcast_emergency())
    std::ranges::stable_sort(removable, {}, [&](int slot) {
      return std::get<config::Priority>(order(slot)) < config::Priority::high;
    });
  return removable;
}

std::optional<Step> Planner::remove_ended(bool keeps_old_words) {
  const std::vector<int> slots = ended_slots(keeps_old_words);
  return slots.empty() ? std::nullopt : std::optional(remove_or_clear(slots.front()));
}

/// Any order of removals may uncover a page whose priority a full disk or a kill has not recorded.
Step Planner::remove_or_clear(int slot) {
  const auto is_ours = [&](int it) { return sign_.queue.is_ours(it); };
  const auto is_of_unknown_priority = [&](int it) {
    return sign_.queue.lists(it) && !sign_.message_slots.priority_in(it);
  };
  const bool is_clear_harmless =
      !wanted_queue_.has_alarm() && std::ranges::all_of(sign_.queue.entries(), is_ours);
  if (is_clear_harmless && std::ranges::count_if(ended_slots(true), is_of_unknown_priority) > 1)
    return sign_.queue.clear();
  return sign_.queue.remove(slot);
}

std::optional<Step> Planner::remove_what_is_over(TimePoint now) {
  if (exclusive_ || !sign_.queue.removes_singly() || sign_.queue.owes_clear()) return std::nullopt;
  note_activations(now);
  // After a restart or an edit, a page that is still active may lie in another slot than its own.
  const bool has_alarm_to_load = std::ranges::any_of(placements_, [](const Placement& it) {
    return it.item.visible && it.item.text != nullptr && !it.newest &&
           it.item.text->priority > config::Priority::low;
  });
  for (const int slot : ended_slots(false)) {
    if (!sign_.queue.probably_has(slot)) continue;
    const MessageSlots::Loaded* words = sign_.message_slots.last_in_slot(slot);
    if (words == nullptr && has_alarm_to_load) return std::nullopt;
    const auto may_be_there = [&](const Placement& it) {
      if (words == nullptr) return contains(it.queued, slot);
      return it.item.text != nullptr && it.item.text->pattern == words->pattern;
    };
    if (std::ranges::none_of(placements_, may_be_there)) return remove_or_clear(slot);
  }
  return std::nullopt;
}

std::optional<Step> Planner::rewrite(device::Turn& turn) {
  for (std::size_t i = 0; i < placements_.size(); ++i) {
    const std::size_t index = (next_rewritten_ + i) % placements_.size();
    const Placement& placement = placements_[index];
    if (placement.ready || !placement.newest) continue;
    // Moving a value into a register ends the rewriting, so it need not wait.
    const bool is_last = literals_in(placement.forms) <
                         literals_in(sign_.message_slots.in_slot(*placement.newest)->forms);
    // A hidden page is brought up to date when it comes out.
    if (!placement.item.visible && (!is_last || sign_.queue.may_be_replaced_by_download()))
      continue;
    if (!is_last && !turn.reached(rewrites_.allowed_at())) continue;
    if (!context_.lineup.has_emergency() && !budget_.ask_for(Use::value, turn.now)) {
      turn.wake_at(budget_.allowed_at(Use::value));
      continue;
    }
    if (!rewrite_began_ && !checker_.can_notice_loss())
      sign_.values.forget_registers(placement.forms);
    rewrite_began_ = rewrite_began_.value_or(turn.now);
    if (auto step = checker_.read_witness_since(*rewrite_began_)) return step;
    if (const auto reg = sign_.values.unready_register(placement.forms))
      return sign_.registers.write_including(*reg);
    if (!is_last) rewrites_.try_take(turn.now);
    budget_.try_spend(Use::value, turn.now);
    next_rewritten_ = index + 1;
    rewrite_began_.reset();
    return sign_.message_slots.download(*placement.item.text, placement.forms);
  }
  rewrite_began_.reset();
  return std::nullopt;
}

}  // namespace signgate::alpha_industrial
