#pragma once

#include <map>

#include "families/alpha_industrial/queue.hpp"
#include "families/alpha_industrial/values.hpp"

namespace signgate::alpha_industrial {

/// A message whose words the gateway supplies.
struct Text {
  Text() = default;
  Text(const Model& model, text::Markup words, config::Priority priority, std::vector<int> slots);

  text::Markup markup;
  config::Priority priority = config::Priority::low;
  std::vector<int> slots;
  Words variables;
  Bytes pattern;  // differs between texts, but not between values
};

/// What the sign's message slots hold, and the downloads that fill them.
///
/// A download has no checksum and gets no reply, but it puts its slot into the queue. So a slot
/// that was not in the queue before and is there afterwards is known to have been loaded.
class Library {
 public:
  struct Loaded {
    Bytes pattern;
    Forms forms;
    bool proven = false;
  };

  Library(const device::Context& context, const Model& model, const Values& values, Queue& queue);

  /// The forms that the text should be loaded with now.
  Forms forms_for(const Text& text) const;
  /// The text as it is loaded with those forms: cut short, if the values make it too long.
  text::Markup fitted(const Text& text, const Forms& forms) const;

  const Loaded* in_slot(int slot) const;
  std::optional<int> slot_holding(const Text& text, const Forms& forms) const;
  std::vector<const Forms*> forms_in_queue() const;

  Step download(const Text& text, const Forms& forms);
  /// Judges the last download by the queue that has just been read.
  void queue_was_read();

  void forget(int slot);
  void forget_all();
  void forget_unless(const std::function<bool(int slot, const Loaded&)>& keep);
  std::vector<int> unproven_slots() const;

  Json memory() const;
  void recall(const Json& memory);

 private:
  bool fits(const text::Markup& markup, const Forms& forms) const;

  const device::Context& context_;
  const Model& model_;
  const Values& values_;
  Queue& queue_;
  Requests requests_;
  std::map<int, Loaded> loaded_;
  mutable std::set<int> on_disk_;  // slots that a stored memory may vouch for
  std::optional<int> awaited_;
  int misses_ = 0;
};

}  // namespace signgate::alpha_industrial
