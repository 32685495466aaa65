#pragma once

#include "device/alarm_listing.hpp"
#include "device/lineup.hpp"
#include "text/panel.hpp"

namespace signgate::device {

/// Decides which of a sign's alarms are up. It goes by what has been on the face, since some signs
/// take their turns by themselves, and any may be slow or away.
///
/// - A new alarm among several has the sign to itself for a moment, so that it shows next.
/// - One that clears before it has been seen stays until it has, or its linger time ends.
/// - With more alarms than places, those that are up make way once each has had a turn.
class AlarmRotation {
 public:
  using PanelOf = std::function<text::Panel()>;

  /// `count` gives the pages their `since`.
  AlarmRotation(const config::Device& config, std::uint64_t& count);

  void set_sign(const Capacity& capacity, PanelOf panel_of);
  /// `conditions` are those of the device's `each` messages.
  void bind(const logic::AlarmList& alarms, std::vector<logic::Condition*> conditions,
            TimePoint now);
  void note_condition_change() { revision_ = 0; }
  /// The ids of all pages that are on the face now.
  void see(const Words& face, TimePoint now);

  /// True if the values or the listing have changed.
  bool update(TimePoint now);
  TimePoint due() const;

  const std::vector<Page>& pages() const { return pages_; }
  const std::map<std::string, std::string>& values() const { return values_; }
  const Words& active() const { return active_; }
  /// The messages whose tables or conditions may have missed something.
  Words unverified() const;
  /// Of a page that has been up: whether it is among those that take turns.
  bool takes_turns(const std::string& id) const;

 private:
  using Entry = AlarmListing::Entry;

  struct Record {
    std::string alarm_id;
    const config::AlarmMessage* message;
    std::uint64_t last_turn = 0;  // larger is later
    TimePoint seen_at = long_ago;
    bool is_winner = false;
  };

  /// One of the sign's places for alarms. It keeps its last page, as the sign may still have that.
  struct Place {
    Page page;
    const Entry* entry = nullptr;  // during update(); null if the place is free
    bool is_taken = false;
    std::uint64_t freed = 0;
    std::uint64_t words_revision = 0;  // the alarm's
    Duration turn{};
    Duration hold{};
    TimePoint visible_since = never;
    bool has_had_turn = false;
  };

  bool is_unseen(const logic::Alarm& alarm, const config::AlarmMessage& message) const;
  bool is_new(const Entry& entry, TimePoint now) const;
  void follow(const AlarmListing& listing);
  void choose_newcomer(const AlarmListing& listing, TimePoint now);
  void fill_places(const AlarmListing& listing, TimePoint now);
  void take_place(const Entry& entry);
  void leave(Place& place);
  void write_page(Place& place, config::Priority priority);
  void line_up(TimePoint now);
  void count_turns(TimePoint now);
  Duration time_to_be_seen(const Place& place) const;
  Place* place_of(const std::string& id);
  std::uint64_t last_turn_of(const Entry& entry) const;

  const config::Device& config_;
  std::uint64_t& count_;
  Capacity capacity_;
  PanelOf panel_of_;
  const logic::AlarmList* alarms_ = nullptr;
  std::vector<logic::Condition*> conditions_;
  std::optional<TimePoint> began_;
  std::uint64_t revision_ = 0;  // of the alarms

  std::unordered_map<std::string, Record> records_;  // by page id
  std::vector<Place> places_;
  std::string newcomer_;  // it has the sign to itself
  RateLimit newcomers_;   // or an alarm that chatters would keep the others off
  std::string first_;     // where the round begins
  bool starts_over_ = false;

  Words face_;
  std::string in_turn_;
  TimePoint turn_ends_ = never;
  std::uint64_t turns_ = 0;
  TimePoint due_ = never;
  TimePoint rests_until_ = long_ago;

  std::vector<Page> pages_;
  std::map<std::string, std::string> values_;
  Words active_;
  Words unverified_;
};

}  // namespace signgate::device
