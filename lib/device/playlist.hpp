#pragma once

#include "device/alarm_messages.hpp"
#include "device/due_tracker.hpp"
#include "device/notice_board.hpp"
#include "device/rotation.hpp"

namespace signgate::device {

class Driver;

/// All pages that one sign may show, and which are active. Changes take effect here at once, and
/// update() brings the lineup after them.
class Playlist {
 public:
  Playlist(
      const config::Device& config, logic::Observer& observer,
      DueTracker::Tell tell_due = [](const DueChange&) {})
      : config_(config),
        observer_(observer),
        lineup_(config),
        messages_(config.messages.size()),
        notices_(lineup_),
        alarms_(config),
        due_tracker_(std::move(tell_due)) {}

  const Lineup& lineup() const { return lineup_; }
  const Rotation& rotation() const { return *rotation_; }

  /// Before anything else, as the driver is made with the lineup.
  void set_sign(Driver& driver);
  /// Follows the logic of a new plant file. Returns the notices that had to be taken down.
  std::vector<RefusedNotice> bind(const logic::Logic& logic, const logic::Scope& scope);
  void note_value_change() { ++lineup_.value_revision_; }
  void note_condition_change() { outdated_ = true; }
  void see(const std::optional<Words>& face, TimePoint now) { rotation_->see(face, now); }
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

  /// With `keep_words`, a notice that is up is not yet replaced by its successor.
  Rotation::Change update(TimePoint now, bool keep_words);
  /// When update() has work, apart from words that it has kept.
  TimePoint due() const;
  bool has_kept_words() const { return has_kept_words_; }
  /// Whether the lineup has older words for this page than the playlist; without an id, for any.
  bool is_held_back(std::optional<std::string_view> id = std::nullopt) const;

  /// Whether the history follows it: routine messages come and go unrecorded.
  bool is_noteworthy(const Page& page) const;
  /// Of a notice or a message.
  bool is_emergency(std::string_view id) const;
  bool is_active(std::size_t message) const;
  /// Null for a message that tests no value.
  const logic::Condition* condition_of(std::size_t message) const;
  const AlarmMessages& each_messages() const { return alarms_; }
  const NoticeBoard& notices() const { return notices_; }
  /// The ids of the active pages, up or not; of a long list of alarms, only the first.
  Words active() const;
  /// The active pages with their words, up or not, the highest priority first. Of the tables'
  /// alarms it has only the first few of the gravest.
  std::vector<Page> active_pages(std::size_t most_alarms = 20) const;
  /// The messages whose conditions rest on nothing, or on a word that may be out of date.
  Words unverified() const;

 private:
  struct Message {
    const logic::Condition* condition = nullptr;
    bool raised = false;
  };

  using Contenders = std::vector<Rotation::Contender>;

  Contenders contenders_with(const AlarmListing& listing) const;
  Page alarm_page(const Rotation::Contender& contender, const AlarmListing& listing) const;
  Rotation::Length turn_of(const Page& page) const;
  void note_alarm_values(const Contenders& contenders, TimePoint now);
  void note_due(const Contenders& contenders);
  void watch_borrowed_variables();

  const config::Device& config_;
  logic::Observer& observer_;
  Lineup lineup_;
  const Driver* driver_ = nullptr;
  bool has_slots_ = false;
  std::optional<Rotation> rotation_;
  std::vector<Message> messages_;
  std::vector<logic::Variable*> borrowed_;  // the plant's, that only notices name
  NoticeBoard notices_;
  AlarmMessages alarms_;
  DueTracker due_tracker_;
  AlarmListing listing_;  // during update()
  TimePoint updated_at_ = long_ago;
  TimePoint alarm_values_due_ = never;
  bool has_kept_words_ = false;
  bool broker_lost_ = false;
  bool outdated_ = true;
};

}  // namespace signgate::device
