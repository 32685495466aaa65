#pragma once

#include <map>

#include "families/alpha_industrial/download_evidence.hpp"
#include "families/alpha_industrial/queue.hpp"
#include "families/alpha_industrial/values.hpp"

namespace signgate::alpha_industrial {

/// The sign has three, so an emergency is high, and the gateway takes out what else is.
inline int priority_code(config::Priority priority) {
  return static_cast<int>(std::min(priority, config::Priority::high));
}

/// A message whose words the gateway supplies.
struct MessageText {
  MessageText() = default;
  MessageText(const Model& model, text::Markup words, config::Priority priority,
              std::vector<int> slots);

  text::Markup markup;
  config::Priority priority = config::Priority::low;
  std::vector<int> slots;
  bool is_movable = false;       // nobody else calls it by its number, so the spare slot will do
  std::uint64_t occurrence = 0;  // of an alarm: the same while it only steps aside for others
  Words variables;
  Bytes pattern;  // differs between texts, but not between values
};

/// What the sign's message slots hold, and the downloads that fill them. A slot that was not in the
/// queue before its download, and is there afterwards, is proven to have been loaded.
class MessageSlots {
 public:
  struct Loaded {
    Bytes pattern;
    ValueForms forms;
    bool proven = false;
    std::uint64_t number = 0;  // of its download
  };

  /// The model's framing follows what is found to work.
  MessageSlots(const device::Context& context, Model& model, const Layout& layout,
               const Values& values, Queue& queue)
      : context_(context),
        model_(model),
        layout_(layout),
        spare_slot_(layout.preview_slot),
        values_(values),
        queue_(queue),
        requests_(model),
        evidence_(model.framing, !options_of(context.config).download_address,
                  options_of(context.config).queues_downloads) {}

  /// The forms that the text should be loaded with now.
  ValueForms forms_for(const MessageText& text) const;
  /// The text as it is loaded with those forms: cut short, if the values make it too long.
  text::Markup fitted(const MessageText& text, const ValueForms& forms) const;

  const Loaded* in_slot(int slot) const;
  /// What it was last sent, even if that is in doubt by now.
  const Loaded* last_in_slot(int slot) const;
  /// With the text's words, whatever their values.
  const Loaded* in_slot(int slot, const MessageText& text) const;
  /// Its own, and the spare one or the emergency slot while it is in that.
  std::vector<int> slots_of(const MessageText& text) const;
  std::optional<int> slot_holding(const MessageText& text, const ValueForms& forms) const;
  /// Null for a text that an earlier run has left there, and that may call any register in any
  /// form.
  std::vector<const ValueForms*> forms_in_queue() const;
  /// Of what was last loaded there, in this run or a remembered one.
  std::optional<config::Priority> priority_in(int slot) const;
  /// Rises with each change.
  std::uint64_t revision() const { return revision_; }
  std::uint64_t downloads() const { return downloads_; }

  const DownloadEvidence& evidence() const { return evidence_; }
  bool can_prove() const { return queue_.is_readable() && evidence_.is_provable(); }
  /// Whether it has a slot to go to in which its download could be proven.
  bool can_prove(const MessageText& text) const {
    return can_prove() && !may_be_queued(slot_for(text));
  }

  /// Where its next download goes.
  int slot_for(const MessageText& text) const;
  Step download(const MessageText& text, const ValueForms& forms);
  /// Into the spare slot, if another framing is waiting to be tried.
  std::optional<Step> try_framing(const MessageText& text, const ValueForms& forms);
  /// The emergency slot has been sent this text, with literals; or if it is null, unknown words.
  void take_broadcast(const MessageText* text);
  /// Judges the last download by the queue that has just been read.
  void queue_was_read();
  /// Is told of each download that has left, as other signs on the wire may have taken it too.
  std::function<void(int slot, const Framing& used)> on_download;

  void forget(int slot);
  /// In all its slots, lest an older copy take over.
  void forget(const MessageText& text);
  void forget_all();
  /// The sign has lost its memory, so a slot that is queued all the same has the lowest priority.
  void note_loss() { filled_since_loss_.emplace(); }
  /// Not even the forms in which its slots call their values can be relied on.
  void forget_forms() { last_loaded_.clear(); }
  void forget_unless(const std::function<bool(int slot, const Loaded&)>& keep);
  void withdraw_proof(std::optional<int> slot = std::nullopt);
  void forget_framing();

  /// The slots that were the gateway's under an earlier plant file, and may still be queued.
  std::set<int> take_former_slots() { return std::exchange(former_slots_, {}); }
  /// One such is in the queue.
  void claim_leftover(int slot);
  /// The former slots and the present ones, as runs from one number to another.
  using Runs = std::vector<std::pair<int, int>>;
  Runs own_slots() const;
  /// False if the present ones are not all among them.
  bool recall_own_slots(const Runs& runs);

  Json memory() const;
  void recall(const Json& loaded, const Json& evidence);
  /// The priority last sent to each slot, proven or not. Stored, so that after a restart ended
  /// pages are removed lowest first.
  using Priorities = std::map<int, config::Priority>;
  const Priorities& priorities() const { return priorities_; }
  void recall_priorities(Priorities priorities) { priorities_ = std::move(priorities); }

 private:
  struct Awaited {
    int slot = 0;
    Framing framing;
    bool had_colon = false;
  };

  bool fits(const text::Markup& markup, const ValueForms& forms) const;
  bool may_be_queued(int slot) const { return queue_.may_have(slot) || queue_.lists(slot); }
  Step send(const MessageText& text, const ValueForms& forms, int slot, const Framing& framing);

  const device::Context& context_;
  Model& model_;
  const Layout& layout_;
  int spare_slot_;
  const Values& values_;
  Queue& queue_;
  Requests requests_;
  DownloadEvidence evidence_;
  std::map<int, Loaded> loaded_;
  /// What was last sent to each slot. `forget()` leaves it, as the sign may still show it.
  std::map<int, Loaded> last_loaded_;
  mutable std::set<int> on_disk_;  // slots that a stored memory may vouch for
  std::optional<std::set<int>> filled_since_loss_;
  std::set<int> former_slots_;
  std::set<int> leftovers_;
  Priorities priorities_;
  std::optional<Awaited> awaited_;
  std::uint64_t downloads_ = 0;
  std::uint64_t revision_ = 0;
};

}  // namespace signgate::alpha_industrial
