#pragma once

#include "logic/alarm_list.hpp"
#include "logic/item_list.hpp"
#include "text/panel.hpp"

namespace signgate::logic {
class Condition;
}

namespace signgate::device {

/// The pages of one sign's `each` messages.
struct AlarmListing {
  /// With neither an alarm nor an item, it is the message's `join`, or its `empty`.
  struct Entry {
    const config::AlarmMessage* message;
    const logic::Alarm* alarm = nullptr;
    const logic::ItemList::Item* item = nullptr;
    std::size_t index = 0;  // it is "index of count"
    std::size_t count = 0;
    std::vector<Entry> joined;
  };

  /// Whether an alarm that has cleared is still to be shown.
  using Lingers = std::function<bool(const logic::Alarm&, const config::AlarmMessage&)>;

  void add(const config::AlarmMessage& message, const logic::AlarmList& alarms,
           const Lingers& lingers);
  void add(const config::AlarmMessage& message, const logic::ItemList& list);
  void add_page(Entry entry, config::Priority own);
  /// One page for all of them, if the message has one for so many.
  void add_summary(const config::AlarmMessage& message, std::vector<Entry> all,
                   config::Priority own);

  /// Those of the highest priority, in their messages' order. The others wait behind them.
  std::vector<Entry> winners;
  config::Priority priority = config::Priority::low;
  Words active;                   // the first few ids, of any priority
  std::set<std::string> routine;  // of those, the pages of lists that have no roll call
};

/// One sign's `each` messages, and whether the alarms have changed since they were last listed.
class AlarmMessages {
 public:
  explicit AlarmMessages(const config::Device& config) : config_(config) {}

  /// `conditions` and `lists` are the messages' own.
  void bind(const logic::AlarmList& alarms, std::vector<logic::Condition*> conditions,
            std::vector<logic::ItemList*> lists);

  AlarmListing list(const AlarmListing::Lingers& lingers) const;
  /// True if `active` or `unverified` have changed with it.
  bool note_listed(const AlarmListing& listing, TimePoint now);
  bool are_outdated() const { return alarms_ != nullptr && revision_ != alarms_->revision(); }
  /// Each sign looks at all alarms, so with thousands it does so less often and the cost stays
  /// level.
  TimePoint rests_until() const {
    return alarms_ != nullptr && alarms_->emergency_revision() > revision_ ? long_ago
                                                                           : rests_until_;
  }

  /// By the message's place. Null for one that tests no value.
  const logic::Condition* condition_of(std::size_t place) const { return conditions_.at(place); }
  /// Null for one of alarm tables.
  const logic::ItemList* list_of(std::size_t place) const { return lists_.at(place); }

  const Words& active() const { return active_; }
  /// The messages whose tables or conditions may have missed something.
  Words unverified() const;

 private:
  const config::Device& config_;
  const logic::AlarmList* alarms_ = nullptr;
  std::vector<logic::Condition*> conditions_;
  std::vector<logic::ItemList*> lists_;
  std::uint64_t revision_ = 0;
  TimePoint rests_until_ = long_ago;
  Words active_;
  Words unverified_;
};

/// For an alarm of one of the message's tables. Empty if the message lists it.
std::string_view why_left_out(const config::AlarmMessage& message, const logic::Alarm& alarm);

// What an entry looks like on a sign.

std::string page_id_of(const AlarmListing::Entry& entry);

/// The number of the message that the sign has for it already, if that is to be used.
std::optional<int> slot_of(const AlarmListing::Entry& entry);

/// Differs when its words may.
std::uint64_t revision_of(const AlarmListing::Entry& entry);

/// The message's text with the entry's fields as plain words, wrapped or scrolling if it is long.
/// An alarm's age and its place in the list remain variables, with names of its own; and so do
/// those in its row's text that the sign `knows`.
text::Markup words_of(const AlarmListing::Entry& entry, const text::Panel& panel,
                      const std::function<bool(const std::string&)>& knows);

/// Adds the values of those variables, and returns when one changes by itself.
TimePoint add_values(const AlarmListing::Entry& entry, TimePoint now,
                     std::map<std::string, std::string>& values);

}  // namespace signgate::device
