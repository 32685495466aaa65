#pragma once

#include "device/clock_keeper.hpp"
#include "families/alpha_industrial/message_slots.hpp"

namespace signgate::alpha_industrial {

/// The part of the wanted state that this family's commands set.
struct CommandState {
  struct Download {
    std::string markup;
    config::Priority priority = config::Priority::low;

    bool operator==(const Download&) const = default;
  };

  std::optional<int> triggered;
  std::vector<int> added;
  std::map<int, Registers::Content> variables;
  std::map<int, Download> downloads;

  Json to_json() const;
  static CommandState from_json(const Json& json);
};

/// Works out which messages belong in the sign's queue, from the lineup and what commands have set.
class WantedQueue {
 public:
  struct Item {
    std::string name;
    const MessageText* text = nullptr;  // null: the sign has the words
    int slot = 0;                       // if the sign has the words
    bool visible = true;
  };

  struct Contents {
    std::vector<Item> items;  // the most urgent first
    bool exclusive = false;   // its one item is a priority message
  };

  WantedQueue(const device::Context& context, const Model& model, const Layout& layout);

  Contents contents();
  /// Of a page with words, up or not.
  MessageText text_for(const device::Page& page) const;

  /// Whether a message above low priority is active, this device's or a broadcast's.
  bool has_alarm() const;

  /// Whether a broadcast device on the wire has put an emergency on this sign.
  bool has_broadcast_emergency() const;
  bool has_emergency() const {
    return context_.lineup.has_emergency() || has_broadcast_emergency();
  }
  /// How far the clock is needed by the plant file's texts, the posted pages and the downloads.
  device::ClockUse clock_use() const;

  /// Whether the gateway puts texts of its own choice there, so that no command may call it.
  bool is_reserved(int slot) const;
  const CommandState& command_state() const { return command_state_; }
  void set_command_state(CommandState command_state);

  /// Markup for a download, in which a number in braces calls that register.
  Result<text::Markup> parse(std::string_view source) const;

  void preview(MessageText text, TimePoint until);
  const MessageText* previewed() const { return preview_ ? &*preview_ : nullptr; }
  void end_preview() { preview_.reset(); }
  TimePoint preview_ends() const { return preview_ ? preview_until_ : never; }

  /// The plant file's texts and the downloaded ones.
  std::vector<const MessageText*> stored_texts() const;
  const MessageText* downloaded(int slot) const;
  /// A guess at the priority in a slot whose contents are unknown: its message's, high for notices
  /// and alarms, else medium.
  config::Priority priority_for(int slot) const;

 private:
  struct Posted {
    std::shared_ptr<const text::Markup> source;
    MessageText text;
  };

  const MessageText* text_of(const device::Page& page) const;
  Item item_for_slot(int slot) const;
  void add_messages(Contents& contents, bool without_low) const;
  bool knows_winners() const;

  const device::Context& context_;
  const Model& model_;
  const Layout& layout_;
  device::ClockUse clock_use_of_file_;
  std::vector<std::optional<MessageText>> texts_;                        // by the message's index
  std::map<std::pair<device::Page::Kind, std::size_t>, Posted> posted_;  // by place
  CommandState command_state_;
  std::map<int, MessageText> downloaded_;
  std::optional<MessageText> preview_;
  TimePoint preview_until_ = never;
};

}  // namespace signgate::alpha_industrial
