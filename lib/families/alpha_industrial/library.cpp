#include "families/alpha_industrial/library.hpp"

#include "families/alpha_industrial/message_encoder.hpp"

namespace signgate::alpha_industrial {

Text::Text(const Model& model, text::Markup words, config::Priority priority,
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

Library::Library(const device::Context& context, const Model& model, const Values& values,
                 Queue& queue)
    : context_(context), model_(model), values_(values), queue_(queue), requests_(model) {}

bool Library::fits(const text::Markup& markup, const Forms& forms) const {
  return std::cmp_less_equal(packet_overhead + encode_body(model_, markup, forms).size(),
                             model_.partition);
}

Forms Library::forms_for(const Text& text) const {
  Forms forms = values_.forms_for(text.variables);
  const bool loaded = slot_holding(text, forms).has_value();
  // A call can take more bytes than the value itself.
  return loaded || fits(text.markup, forms) ? forms : values_.forms_for(text.variables, true);
}

text::Markup Library::fitted(const Text& text, const Forms& forms) const {
  text::Markup markup = with_literal_forms(text.markup, forms);
  while (!fits(markup, forms)) {
    if (!text::shorten(markup)) return {.lines = {{.spans = {{.text = "..."}}}}};
  }
  return markup;
}

const Library::Loaded* Library::in_slot(int slot) const {
  const auto found = loaded_.find(slot);
  return found == loaded_.end() ? nullptr : &found->second;
}

std::optional<int> Library::slot_holding(const Text& text, const Forms& forms) const {
  std::optional<int> holding;
  for (const int slot : text.slots) {
    const Loaded* loaded = in_slot(slot);
    if (loaded != nullptr && loaded->pattern == text.pattern && loaded->forms == forms &&
        (!holding || queue_.has(slot)))
      holding = slot;
  }
  return holding;
}

std::vector<const Forms*> Library::forms_in_queue() const {
  std::vector<const Forms*> forms;
  for (const auto& [slot, loaded] : loaded_) {
    if (queue_.may_have(slot)) forms.push_back(&loaded.forms);
  }
  return forms;
}

Step Library::download(const Text& text, const Forms& forms) {
  const auto worth_keeping = [&](int slot) {
    return std::pair(queue_.may_have(slot), loaded_.contains(slot));
  };
  const int slot = *std::min_element(text.slots.begin(), text.slots.end(), [&](int a, int b) {
    return worth_keeping(a) < worth_keeping(b);
  });
  const bool provable = model_.acknowledges() && !queue_.may_have(slot);
  if (!fits(text.markup, forms)) {
    context_.report(
        {ErrorCode::too_long,
         fmt::format("the text in slot {} is cut short: with its values it does not fit {} bytes",
                     slot, model_.partition)});
  }
  loaded_.erase(slot);
  if (!queue_.has(slot)) queue_.suspect(slot);
  const text::Markup markup = fitted(text, forms);
  Step step = requests_.send_packet(
      packet::message(slot, static_cast<int>(text.priority), encode_body(model_, markup, forms)),
      fmt::format("download slot {}: {}", slot, text::plain_text(markup)), model_.download_pause(),
      [this, slot, provable, loaded = Loaded{text.pattern, forms}] {
        loaded_[slot] = loaded;
        if (!provable) return;
        awaited_ = slot;
        queue_.doubt();
      });
  // A crash in the middle must not leave a record of the old words.
  step.remember_first = on_disk_.erase(slot) > 0;
  return step;
}

void Library::queue_was_read() {
  const auto awaited = loaded_.find(std::exchange(awaited_, std::nullopt).value_or(0));
  if (awaited == loaded_.end()) return;
  constexpr int most_misses = 2;
  if (queue_.has(awaited->first)) {
    awaited->second.proven = true;
    misses_ = 0;
    context_.memory_changed();
  } else if (misses_ < most_misses) {
    // After that, this is taken for a sign that does not queue its downloads.
    ++misses_;
    loaded_.erase(awaited);
  }
}

void Library::forget(int slot) {
  forget_unless([slot](int other, const Loaded&) { return other != slot; });
}

void Library::forget_all() {
  forget_unless([](int, const Loaded&) { return false; });
}

void Library::forget_unless(const std::function<bool(int, const Loaded&)>& keep) {
  if (std::erase_if(loaded_, [&](const auto& entry) { return !keep(entry.first, entry.second); }) >
          0 &&
      !on_disk_.empty()) {
    context_.memory_changed();
  }
}

std::vector<int> Library::unproven_slots() const {
  std::vector<int> slots;
  for (const auto& [slot, loaded] : loaded_) {
    if (!loaded.proven) slots.push_back(slot);
  }
  return slots;
}

Json Library::memory() const {
  Json memory = Json::array();
  for (const auto& [slot, loaded] : loaded_) {
    if (!loaded.proven) continue;
    memory.push_back({{"slot", slot}, {"pattern", loaded.pattern}, {"forms", loaded.forms}});
    on_disk_.insert(slot);
  }
  return memory;
}

void Library::recall(const Json& memory) {
  for (const Json& entry : memory) {
    loaded_[entry.at("slot")] = {entry.at("pattern"), entry.at("forms").get<Forms>(), true};
    on_disk_.insert(entry.at("slot").get<int>());
  }
}

}  // namespace signgate::alpha_industrial
