#include "families/alpha_industrial/wanted_queue.hpp"

#include "text/markup.hpp"

namespace signgate::alpha_industrial {

using config::Priority;

WantedQueue::WantedQueue(const device::Context& context, const Model& model, const Layout& layout)
    : context_(context),
      model_(model),
      layout_(layout),
      clock_use_of_file_(device::clock_use_of(context.config)) {
  for (const config::Message& message : context.config.messages) {
    const std::vector<int>& slots = layout.slots.at(texts_.size());
    texts_.push_back(
        message.markup ? std::optional(MessageText(model, *message.markup, message.priority, slots))
                       : std::nullopt);
    if (texts_.back()) texts_.back()->is_movable = !message.slot && slots.size() == 1;
  }
  for (const config::Binding& binding : context.config.bindings) {
    if (binding.command == "trigger" || binding.command == "add")
      clock_use_of_file_ = std::max(clock_use_of_file_, device::ClockUse::possible);
  }
}

WantedQueue::Contents WantedQueue::contents() {
  for (const device::Page& page : context_.lineup.pages()) {
    if (!page.is_posted() || !page.markup) continue;
    Posted& posted = posted_[{page.kind, page.place}];
    if (posted.source != page.markup || posted.text.priority != page.priority)
      posted = {page.markup, text_for(page)};
  }

  Contents contents;
  const bool overridden = preview_ || command_state_.triggered;
  add_messages(contents, overridden);
  // A triggered message takes the place of the routine ones, but never of an alarm.
  if (overridden && contents.items.empty() && !has_alarm()) {
    return {{preview_ ? Item{"preview", &*preview_} : item_for_slot(*command_state_.triggered)},
            true};
  }
  // An alarm that the sign has by slot may be stored at any priority, so nothing stays beside it.
  if (!has_emergency() && (!has_alarm() || knows_winners())) {
    for (const int slot : command_state_.added) contents.items.push_back(item_for_slot(slot));
  }
  std::optional<Priority> top;
  for (const Item& item : contents.items) {
    if (item.text != nullptr && item.text->priority > top) top = item.text->priority;
  }
  for (Item& item : contents.items)
    item.visible = item.text == nullptr || item.text->priority == top;
  if (contents.items.size() > Queue::capacity) contents.items.resize(Queue::capacity);
  return contents;
}

MessageText WantedQueue::text_for(const device::Page& page) const {
  if (!page.is_posted()) return texts_[page.place].value();
  MessageText text(model_, *page.markup, page.priority, layout_.slots_of(page));
  if (page.kind == device::Page::Kind::alarm) text.occurrence = page.edition;
  return text;
}

bool WantedQueue::has_alarm() const {
  return std::ranges::any_of(context_.wire->drivers, [&](const device::Driver* driver) {
    const device::Context& other = driver->context();
    return (&other == &context_ || other.config.broadcast) && other.lineup.has_alarm();
  });
}

bool WantedQueue::has_broadcast_emergency() const {
  return std::ranges::any_of(context_.wire->drivers, [&](const device::Driver* driver) {
    const device::Context& other = driver->context();
    return &other != &context_ && other.config.broadcast && other.lineup.has_emergency() &&
           index_named(driver->pages(), other.lineup.pages().front().id);
  });
}

bool WantedQueue::knows_winners() const {
  const std::span<const device::Page> winners = context_.lineup.winners();
  return std::ranges::all_of(winners,
                             [](const device::Page& page) { return page.markup != nullptr; });
}

void WantedQueue::add_messages(Contents& contents, bool without_low) const {
  // The sign can be left to hide the losers only where we know every priority that it goes by.
  const bool sign_decides = knows_winners();
  const bool only_emergencies = has_emergency();
  for (const device::Page& page : context_.lineup.pages()) {
    if (only_emergencies && !page.is_emergency()) continue;
    if (without_low && page.priority == Priority::low && (!page.is_posted() || page.is_of_list()))
      continue;
    if (page.priority != context_.lineup.top_priority() && !(sign_decides && page.markup)) continue;
    const int slot = layout_.slots_of(page).front();
    contents.items.push_back({page.id, page.markup ? text_of(page) : downloaded(slot), slot});
  }
}

const MessageText* WantedQueue::text_of(const device::Page& page) const {
  return page.is_posted() ? &posted_.at({page.kind, page.place}).text : &texts_[page.place].value();
}

WantedQueue::Item WantedQueue::item_for_slot(int slot) const {
  Item item{fmt::format("slot {}", slot), downloaded(slot), slot};
  for (const auto& text : texts_) {
    if (text && contains(text->slots, slot)) item.text = &*text;
  }
  for (const auto& entry : posted_) {
    if (contains(entry.second.text.slots, slot)) item.text = &entry.second.text;
  }
  return item;
}

device::ClockUse WantedQueue::clock_use() const {
  device::ClockUse use = clock_use_of_file_;
  for (const device::Page& page : context_.lineup.pages()) {
    if (page.is_posted() && page.markup)
      use = std::max(use, device::clock_use_of(page.markup.get()));
  }
  for (const auto& entry : downloaded_)
    use = std::max(use, device::clock_use_of(&entry.second.markup));
  return use;
}

bool WantedQueue::is_reserved(int slot) const {
  if (downloaded(slot) != nullptr) return false;
  if (contains(layout_.picked_slots, slot) || slot == layout_.emergency_slot) return true;
  return layout_.range && layout_.range->has(slot) && !contains(layout_.slots_used(), slot);
}

const MessageText* WantedQueue::downloaded(int slot) const { return find_in(downloaded_, slot); }

Priority WantedQueue::priority_for(int slot) const {
  for (std::size_t index = 0; index < context_.config.messages.size(); ++index) {
    if (contains(layout_.slots[index], slot)) return context_.config.messages[index].priority;
  }
  if (const MessageText* text = downloaded(slot)) return text->priority;
  const auto has_it = [&](const std::vector<int>& slots) { return contains(slots, slot); };
  const bool is_posted = has_it(layout_.slots.back()) ||
                         std::ranges::any_of(layout_.notice_slots, has_it) ||
                         std::ranges::any_of(layout_.alarm_slots, has_it);
  return is_posted ? Priority::high : Priority::medium;
}

void WantedQueue::set_command_state(CommandState command_state) {
  std::map<int, MessageText> texts;
  for (const auto& [slot, download] : command_state.downloads) {
    const auto before = command_state_.downloads.find(slot);
    if (before != command_state_.downloads.end() && before->second == download) {
      texts.insert(downloaded_.extract(slot));
    } else if (auto markup = parse(download.markup);
               markup && !contains(layout_.text_slots, slot) && layout_.may_write(slot)) {
      texts.emplace(slot, MessageText(model_, std::move(*markup), download.priority, {slot}));
    }
  }
  // Commands that were stored under another plant file may no longer make sense.
  std::erase_if(command_state.downloads,
                [&](const auto& download) { return !texts.contains(download.first); });
  downloaded_ = std::move(texts);
  std::erase_if(command_state.added, [&](int slot) { return is_reserved(slot); });
  if (command_state.triggered && is_reserved(*command_state.triggered))
    command_state.triggered.reset();
  command_state_ = std::move(command_state);
}

Result<text::Markup> WantedQueue::parse(std::string_view source) const {
  auto markup = text::parse_markup(source);
  if (!markup) return markup;
  for (const std::string& name : text::variables_in(*markup)) {
    if (index_named(context_.config.variables, name) ||
        read_digits(name).value_or(variable_count) < variable_count)
      continue;
    return bad_argument(
        "unknown variable {}; use one from the plant file, or a register from {{0}} to {{99}}",
        quote(name));
  }
  return markup;
}

void WantedQueue::preview(MessageText text, TimePoint until) {
  preview_ = std::move(text);
  preview_until_ = until;
}

std::vector<const MessageText*> WantedQueue::stored_texts() const {
  std::vector<const MessageText*> texts;
  for (const std::optional<MessageText>& text : texts_) {
    if (text) texts.push_back(&*text);
  }
  for (const auto& entry : downloaded_) texts.push_back(&entry.second);
  return texts;
}

}  // namespace signgate::alpha_industrial
