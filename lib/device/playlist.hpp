#pragma once

#include <map>

#include "device/alarm_rotation.hpp"
#include "device/notice_board.hpp"
#include "device/page_batches.hpp"

namespace signgate::device {

/// All pages that one sign may show, and which are active. Changes take effect here at once, and
/// update() brings the lineup after them.
class Playlist {
 public:
  Playlist(const config::Device& config, logic::Observer& observer);

  const Lineup& lineup() const { return lineup_; }
  const AlarmRotation& alarms() const { return alarms_; }
  void set_sign(const Capacity& capacity, AlarmRotation::PanelOf panel_of);

  /// Follows the logic of a new plant file. Returns why any notices had to be taken down.
  std::vector<Error> bind(const logic::Logic& logic, const logic::Scope& scope, TimePoint now);
  void note_value_change() { ++lineup_.value_revision_; }
  void note_condition_change();
  void see(const Words& face, TimePoint now) { alarms_.see(face, now); }
  void clock_was_set(const ClockSetting& setting);
  void set_broker_lost(bool lost);

  /// Switches a manual message; false if that changes nothing. A restored state may also raise one
  /// with a condition, which then counts as active until the condition has a value.
  bool set_raised(std::size_t message, bool raised);
  bool is_raised(std::size_t message) const { return messages_.at(message).raised; }

  /// In place of any notice with that id. An error changes nothing.
  Result<> post(Notice notice);
  /// Ends a notice or a manual message, if there is one with that id.
  void take_down(std::string_view id);

  /// True if the pages have changed. With `keep_words`, a notice that is up is not yet replaced by
  /// its successor.
  bool update(TimePoint now, bool keep_words);
  /// When update() has work, apart from words that it has kept.
  TimePoint due() const;
  /// Whether the lineup has older words for this page than the playlist; without an id, for any.
  bool is_held_back(std::optional<std::string_view> id = std::nullopt) const;

  bool is_active(std::size_t message) const;
  /// Null for a message that tests no value.
  const logic::Condition* condition_of(std::size_t message) const;
  const NoticeBoard& notices() const { return notices_; }
  /// The ids of the active pages, up or not; of a long list of alarms, only the first.
  Words active() const;
  /// The messages whose conditions rest on nothing, or on a word that may be out of date.
  Words unverified() const;

 private:
  struct Message {
    const logic::Condition* condition = nullptr;
    bool raised = false;
    std::uint64_t since = 0;  // 0 while it is not active
  };

  std::vector<Page> active_pages(bool keep_words);
  void assign_places(std::vector<Page>& pages) const;
  void watch_borrowed_variables();

  const config::Device& config_;
  logic::Observer& observer_;
  Lineup lineup_;
  PageBatches batches_;
  std::vector<Message> messages_;
  std::vector<logic::Variable*> borrowed_;  // the plant's, that only notices name
  std::uint64_t count_ = 0;
  NoticeBoard notices_;
  AlarmRotation alarms_;
  bool broker_lost_ = false;
  bool outdated_ = true;
};

}  // namespace signgate::device
