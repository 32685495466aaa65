#include "families/alpha_industrial/message_slots.hpp"

#include "families/alpha_industrial/message_encoder.hpp"

namespace signgate::alpha_industrial {

MessageText::MessageText(const Model& model, text::Markup words, config::Priority priority,
                         std::vector<int> slots)
    : markup(std::move(words)),
      priority(priority),
      slots(std::move(slots)),
      variables(text::variables_in(markup)),
      pattern(fmt::format("{} {} {}", static_cast<int>(priority),
                          escaped(encode_body(model, markup)), text::plain_text(markup))) {
  // Without a queue to read, a second slot would prove nothing.
  if (!model.acknowledges() && this->slots.size() > 1) this->slots.resize(1);
}

bool MessageSlots::fits(const text::Markup& markup, const ValueForms& forms) const {
  return std::cmp_less_equal(packet_overhead + encode_body(model_, markup, forms).size(),
                             model_.partition);
}

ValueForms MessageSlots::forms_for(const MessageText& text) const {
  ValueForms forms = values_.forms_for(text.variables);
  values_.adapt_to(text.markup, forms);
  const bool loaded = slot_holding(text, forms).has_value();
  // A call can take more bytes than the value itself.
  return loaded || fits(text.markup, forms) ? forms : values_.forms_for(text.variables, true);
}

text::Markup MessageSlots::fitted(const MessageText& text, const ValueForms& forms) const {
  text::Markup markup = with_literal_forms(model_.panel, text.markup, forms);
  while (!fits(markup, forms)) {
    if (!text::shorten(markup)) return {.lines = {{.spans = {{.text = "..."}}}}};
  }
  return markup;
}

const MessageSlots::Loaded* MessageSlots::in_slot(int slot) const { return find_in(loaded_, slot); }

const MessageSlots::Loaded* MessageSlots::last_in_slot(int slot) const {
  return find_in(last_loaded_, slot);
}

const MessageSlots::Loaded* MessageSlots::in_slot(int slot, const MessageText& text) const {
  const Loaded* loaded = in_slot(slot);
  return loaded != nullptr && loaded->pattern == text.pattern ? loaded : nullptr;
}

std::vector<int> MessageSlots::slots_of(const MessageText& text) const {
  std::vector<int> slots = text.slots;
  if (text.is_movable && in_slot(spare_slot_, text) != nullptr) slots.push_back(spare_slot_);
  if (layout_.emergency_slot && in_slot(*layout_.emergency_slot, text) != nullptr)
    slots.push_back(*layout_.emergency_slot);
  return slots;
}

std::optional<int> MessageSlots::slot_holding(const MessageText& text,
                                              const ValueForms& forms) const {
  const auto merit = [&](int slot) {
    return std::tuple(loaded_.at(slot).proven && queue_.may_have(slot), queue_.may_have(slot),
                      loaded_.at(slot).number);
  };
  std::optional<int> holding;
  for (const int slot : slots_of(text)) {
    const Loaded* loaded = in_slot(slot, text);
    if (loaded != nullptr && loaded->forms == forms && (!holding || merit(slot) > merit(*holding)))
      holding = slot;
  }
  return holding;
}

std::optional<config::Priority> MessageSlots::priority_in(int slot) const {
  if (filled_since_loss_ && !filled_since_loss_->contains(slot) &&
      contains(layout_.text_slots, slot) && queue_.lists(slot))
    return config::Priority::low;
  const auto last = last_loaded_.find(slot);
  if (last != last_loaded_.end())
    return static_cast<config::Priority>(last->second.pattern[0] - '0');
  const auto remembered = priorities_.find(slot);
  return remembered == priorities_.end() ? std::nullopt : std::optional(remembered->second);
}

std::vector<const ValueForms*> MessageSlots::forms_in_queue() const {
  std::vector<const ValueForms*> forms;
  for (const int slot : queue_.removable({})) {
    const auto last = last_loaded_.find(slot);
    if (last != last_loaded_.end()) {
      forms.push_back(&last->second.forms);
    } else if (contains(layout_.text_slots, slot) || leftovers_.contains(slot)) {
      forms.push_back(nullptr);
    }
  }
  return forms;
}

int MessageSlots::slot_for(const MessageText& text) const {
  const auto worth_keeping = [&](int slot) {
    // Of two in the queue, the higher may hide the other.
    return std::tuple(queue_.has(slot), may_be_queued(slot),
                      may_be_queued(slot) ? priority_in(slot) : std::nullopt,
                      loaded_.contains(slot));
  };
  const int slot = *std::ranges::min_element(
      text.slots, [&](int a, int b) { return worth_keeping(a) < worth_keeping(b); });
  return may_be_queued(slot) && text.is_movable && can_prove() && !may_be_queued(spare_slot_)
             ? spare_slot_
             : slot;
}

Step MessageSlots::download(const MessageText& text, const ValueForms& forms) {
  if (auto trial = evidence_.is_provable() ? try_framing(text, forms) : std::nullopt) return *trial;
  return send(text, forms, slot_for(text), evidence_.framing());
}

std::optional<Step> MessageSlots::try_framing(const MessageText& text, const ValueForms& forms) {
  const auto framing = evidence_.next_trial();
  if (!framing || !queue_.is_readable() || !queue_.has_listed_ours() || may_be_queued(spare_slot_))
    return std::nullopt;
  return send(text, forms, spare_slot_, *framing);
}

Step MessageSlots::send(const MessageText& text, const ValueForms& forms, int slot,
                        const Framing& framing) {
  const bool provable = queue_.is_readable() && !may_be_queued(slot);
  if (!fits(text.markup, forms)) {
    context_.report(
        error_of(ErrorCode::too_long,
                 "the text in slot {} is cut short: with its values it does not fit {} bytes", slot,
                 model_.partition));
  }
  // After a crash, nothing else would say that this slot is ours to remove.
  const bool is_unrecorded = !queue_.is_ours(slot);
  loaded_.erase(slot);
  if (filled_since_loss_) filled_since_loss_->insert(slot);
  ++revision_;
  if (!may_be_queued(slot)) last_loaded_[slot] = {text.pattern, forms};
  if (!queue_.has(slot)) queue_.suspect(slot);
  if (!priorities_.contains(slot) || priorities_[slot] != text.priority) context_.memory_changed();
  priorities_[slot] = text.priority;
  const text::Markup markup = fitted(text, forms);
  Model model = model_;
  model.use(framing);
  const Bytes body = encode_body(model, markup, forms);
  const Awaited awaited{slot, framing, body.find(':') != Bytes::npos};
  Step step = requests_.send_packet(
      framing, packet::message(slot, priority_code(text.priority), body),
      fmt::format("download slot {}: {}", slot, text::plain_text(markup)), model_.download_pause(),
      [this, awaited, provable, loaded = Loaded{text.pattern, forms, false, ++downloads_}] {
        loaded_[awaited.slot] = last_loaded_[awaited.slot] = loaded;
        ++revision_;
        awaited_ = provable ? std::optional(awaited) : std::nullopt;
        queue_.downloaded(awaited.slot);
        on_download(awaited.slot, awaited.framing);
      });
  // A crash in the middle must not leave a record of the old words.
  step.persist_first = on_disk_.erase(slot) > 0 || is_unrecorded;
  return step;
}

void MessageSlots::take_broadcast(const MessageText* text) {
  const int slot = layout_.emergency_slot.value();
  // If it was in the queue already, no reading could tell whether it has the new words.
  const bool is_known = text != nullptr && (!queue_.is_readable() || !may_be_queued(slot));
  loaded_.erase(slot);
  last_loaded_.erase(slot);
  ++revision_;
  priorities_[slot] = config::Priority::emergency;
  if (filled_since_loss_) filled_since_loss_->insert(slot);
  queue_.suspect(slot);
  queue_.downloaded(slot);
  if (!is_known) return;
  loaded_[slot] = last_loaded_[slot] = {text->pattern, values_.forms_for(text->variables, true),
                                        false, ++downloads_};
  awaited_ = Awaited{slot};
}

void MessageSlots::queue_was_read() {
  const auto awaited = std::exchange(awaited_, std::nullopt);
  if (!awaited || !loaded_.contains(awaited->slot) || !queue_.is_readable()) return;
  ++revision_;
  // A broadcast says nothing of the framing that this sign needs for its own texts.
  const bool was_broadcast = awaited->slot == layout_.emergency_slot;
  if (!queue_.lists(awaited->slot)) {
    if (was_broadcast || evidence_.went_missing(awaited->framing, awaited->had_colon)) {
      loaded_.erase(awaited->slot);
    } else {
      queue_.suspect(awaited->slot);
    }
    return;
  }
  loaded_[awaited->slot].proven = true;
  queue_.take_as_present(awaited->slot);
  if (was_broadcast) return;
  evidence_.turned_up(awaited->framing);
  context_.memory_changed();
  if (awaited->framing == model_.framing) return;
  // What went in the old framing has not arrived.
  forget_unless([](int, const Loaded& loaded) { return loaded.proven; });
  if (model_.framing.colons && !awaited->framing.colons)
    context_.report(
        device::needs_verifying("the sign takes no text with a colon, so it shows a point"));
  if (awaited->framing.address == Framing::Address::broadcast && !context_.wire->bus.all_listed)
    context_.report(device::needs_verifying(
        "the sign takes texts only as a broadcast, so any other sign on its wire shows them too"));
  model_.use(awaited->framing);
}

void MessageSlots::forget(int slot) {
  forget_unless([slot](int other, const Loaded&) { return other != slot; });
}

void MessageSlots::forget(const MessageText& text) {
  for (const int slot : slots_of(text)) forget(slot);
}

void MessageSlots::forget_all() {
  forget_unless([](int, const Loaded&) { return false; });
}

void MessageSlots::forget_unless(const std::function<bool(int, const Loaded&)>& keep) {
  if (std::erase_if(loaded_, [&](const auto& entry) { return !keep(entry.first, entry.second); }) ==
      0)
    return;
  ++revision_;
  if (!on_disk_.empty()) context_.memory_changed();
}

void MessageSlots::withdraw_proof(std::optional<int> slot) {
  for (auto& [number, loaded] : loaded_) loaded.proven = loaded.proven && slot && number != *slot;
  context_.memory_changed();
}

void MessageSlots::forget_framing() {
  evidence_.start_afresh();
  model_.use(evidence_.framing());
}

MessageSlots::Runs MessageSlots::own_slots() const {
  std::set<int> slots = former_slots_;
  // Until it is out of the queue, the next run too must not change the form of its registers.
  for (const int slot : leftovers_) {
    if (queue_.may_have(slot)) slots.insert(slot);
  }
  slots.insert(layout_.text_slots.begin(), layout_.text_slots.end());
  if (layout_.emergency_slot) slots.insert(*layout_.emergency_slot);
  Runs runs;
  for (const int slot : slots) {
    if (runs.empty() || runs.back().second != slot - 1) runs.emplace_back(slot, slot);
    runs.back().second = slot;
  }
  return runs;
}

bool MessageSlots::recall_own_slots(const Runs& runs) {
  for (const auto& [first, last] : runs) {
    for (int slot = std::max(first, 1); slot <= std::min(last, background_slot); ++slot)
      former_slots_.insert(slot);
  }
  std::size_t known = 0;
  for (const int slot : layout_.text_slots) known += former_slots_.erase(slot);
  if (layout_.emergency_slot) former_slots_.erase(*layout_.emergency_slot);
  return known == layout_.text_slots.size();
}

void MessageSlots::claim_leftover(int slot) {
  leftovers_.insert(slot);
  queue_.suspect(slot);
  ++revision_;
}

Json MessageSlots::memory() const {
  Json memory = Json::array();
  for (const auto& [slot, loaded] : loaded_) {
    // `signgate verify` writes into the spare slot while the gateway is stopped.
    if (!loaded.proven || slot == spare_slot_ || slot == layout_.emergency_slot) continue;
    memory.push_back({{"slot", slot}, {"pattern", loaded.pattern}, {"forms", loaded.forms}});
    on_disk_.insert(slot);
  }
  return memory;
}

void MessageSlots::recall(const Json& loaded, const Json& evidence) {
  evidence_.recall(evidence);
  model_.use(evidence_.framing());
  if (!evidence.is_null() && queue_.is_readable()) queue_.read_back().agreed();
  for (const Json& entry : loaded) {
    loaded_[entry.at("slot")] = last_loaded_[entry.at("slot")] = {
        entry.at("pattern"), entry.at("forms").get<ValueForms>(), true};
    on_disk_.insert(entry.at("slot").get<int>());
  }
}

}  // namespace signgate::alpha_industrial
