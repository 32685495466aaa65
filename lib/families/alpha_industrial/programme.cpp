#include "families/alpha_industrial/programme.hpp"

#include "text/markup_parser.hpp"

namespace signgate::alpha_industrial {

using config::Priority;

Programme::Programme(const device::Context& context, const Model& model, const Layout& layout)
    : context_(context), model_(model), layout_(layout) {
  for (const device::Message& message : context.wanted.messages()) {
    const std::vector<int>& slots = layout.slots.at(texts_.size());
    texts_.push_back(message.markup
                         ? std::optional(Text(model, *message.markup, message.priority, slots))
                         : std::nullopt);
  }
}

Programme::Lineup Programme::lineup() {
  const device::Message& show = context_.wanted.messages().back();
  if (std::exchange(show_activated_, show.activated) != show.activated) {
    texts_.back() = Text(model_, *show.markup, show.priority, layout_.slots.back());
  }
  Lineup lineup;
  const bool overridden = preview_ || orders_.triggered;
  add_messages(lineup, overridden);
  // A triggered message takes the place of the routine ones, but never of an alarm.
  if (overridden && lineup.items.empty() && !has_alarm()) {
    return {{preview_ ? Item{"preview", &*preview_} : item_for_slot(*orders_.triggered)}, true};
  }
  // An alarm that the sign has by slot may be stored at any priority, so nothing stays beside it.
  if (!has_alarm() || knows_winners()) {
    for (const int slot : orders_.added) lineup.items.push_back(item_for_slot(slot));
  }
  std::optional<Priority> top;
  for (const Item& item : lineup.items) {
    if (item.text != nullptr && item.text->priority > top) top = item.text->priority;
  }
  for (Item& item : lineup.items) item.visible = item.text == nullptr || item.text->priority == top;
  if (lineup.items.size() > Queue::capacity) lineup.items.resize(Queue::capacity);
  return lineup;
}

bool Programme::has_alarm() const {
  return std::any_of(context_.neighbours.begin(), context_.neighbours.end(),
                     [&](const device::Driver* driver) {
                       const device::Context& other = driver->context();
                       return (&other == &context_ || other.config.broadcast) &&
                              other.wanted.top_priority() > Priority::low;
                     });
}

bool Programme::knows_winners() const {
  const std::vector<std::size_t> winners = context_.wanted.winners();
  return std::all_of(winners.begin(), winners.end(),
                     [&](std::size_t index) { return texts_[index].has_value(); });
}

void Programme::add_messages(Lineup& lineup, bool without_low) const {
  const device::Wanted& wanted = context_.wanted;
  const auto top = wanted.top_priority();
  // The sign can be left to hide the losers only where we know every priority that it goes by.
  const bool sign_decides = knows_winners();
  for (const Priority priority : {Priority::high, Priority::medium, Priority::low}) {
    for (std::size_t index = 0; index < texts_.size(); ++index) {
      const device::Message& message = wanted.messages()[index];
      if (!message.active || message.priority != priority) continue;
      if (without_low && priority == Priority::low && index != wanted.show_index()) continue;
      if (priority != top && !(sign_decides && texts_[index])) continue;
      lineup.items.push_back(
          {message.name, texts_[index] ? &*texts_[index] : nullptr, layout_.slots[index].front()});
      if (!texts_[index]) lineup.items.back().text = downloaded(lineup.items.back().slot);
    }
  }
}

Programme::Item Programme::item_for_slot(int slot) const {
  Item item{fmt::format("slot {}", slot), downloaded(slot), slot};
  for (const auto& text : texts_) {
    if (text && contains(text->slots, slot)) item.text = &*text;
  }
  return item;
}

const Text* Programme::downloaded(int slot) const {
  const auto found = downloaded_.find(slot);
  return found == downloaded_.end() ? nullptr : &found->second;
}

void Programme::set_orders(Orders orders) {
  std::map<int, Text> texts;
  for (const auto& [slot, download] : orders.downloads) {
    const auto before = orders_.downloads.find(slot);
    if (before != orders_.downloads.end() && before->second == download) {
      texts.insert(downloaded_.extract(slot));
    } else if (auto markup = parse(download.markup);
               markup && !contains(layout_.text_slots, slot)) {
      texts.emplace(slot, Text(model_, std::move(*markup), download.priority, {slot}));
    }
  }
  // Orders that were stored under another plant file may no longer make sense.
  std::erase_if(orders.downloads,
                [&](const auto& download) { return !texts.contains(download.first); });
  downloaded_ = std::move(texts);
  orders_ = std::move(orders);
}

Result<text::Markup> Programme::parse(std::string_view source) const {
  auto markup = text::parse_markup(source);
  if (!markup) return markup;
  for (const std::string& name : text::variables_in(*markup)) {
    if (index_named(context_.config.variables, name) ||
        read_digits(name).value_or(variable_count) < variable_count)
      continue;
    return fail(
        ErrorCode::bad_argument,
        "unknown variable {}; use one from the plant file, or a register from {{0}} to {{99}}",
        quote(name));
  }
  return markup;
}

void Programme::preview(Text text, TimePoint until) {
  preview_ = std::move(text);
  preview_until_ = until;
}

std::vector<const Text*> Programme::stored_texts() const {
  std::vector<const Text*> texts;
  for (std::size_t index = 0; index + 1 < texts_.size(); ++index) {
    if (texts_[index]) texts.push_back(&*texts_[index]);
  }
  for (const auto& entry : downloaded_) texts.push_back(&entry.second);
  return texts;
}

}  // namespace signgate::alpha_industrial
