#pragma once

#include <unordered_map>

#include "logic/alarm.hpp"
#include "logic/observer.hpp"
#include "logic/records.hpp"

namespace signgate::logic {

struct AlarmEvent {
  enum class Kind { raised, cleared, acknowledged, shelved, unshelved, escalated };

  Kind kind;
  const std::string& id;
  const Alarm* alarm;      // null for a shelf whose alarm is not active
  std::string_view cause;  // for people; may be empty
  bool is_local = true;    // by a command to this gateway, which others cannot have heard
  std::string_view by;     // the person who did it; may be empty
};

inline std::string_view name_of(AlarmEvent::Kind kind) {
  constexpr std::array names{"raised",  "cleared",   "acknowledged",
                             "shelved", "unshelved", "escalated"};
  return entry_for(names, kind);
}

/// The alarms of all tables, and what people have done about them.
class AlarmList final : public Records, public Observed {
 public:
  static constexpr std::size_t capacity = 10'000;  // of active alarms, and of shelves
  /// How long a cleared alarm stays listed, for the signs that have yet to show it.
  static constexpr Duration linger_time = 10s;

  struct Cause {
    std::string text;
    bool is_local = false;
    std::string by;

    Cause after(std::string_view action) const {
      return {fmt::format("{} {}", action, text), is_local, by};
    }
  };

  explicit AlarmList(const Timekeeper& clock) : clock_(clock) {}

  std::function<void(const AlarmEvent&)> on_event = [](const AlarmEvent&) {};

  /// By number, so oldest first. Those in their linger time are among them.
  const std::map<std::uint64_t, Alarm>& all() const { return alarms_; }
  const Alarm* find(const std::string& id) const { return value_at(by_id_, id); }
  /// Those that have lately ended are among them.
  const std::map<std::string, Shelf>& shelves() const { return shelves_; }
  bool is_shelved(const std::string& id) const { return value_at(shelves_, id).is_in_force; }
  std::size_t shelved_count() const { return shelved_count_; }
  /// Whether each of the table's sources has spoken, with nothing missed since.
  bool is_verified(const std::string& table) const { return !unverified_.contains(table); }
  /// Whether any of them has.
  bool has_heard(const std::string& table) const { return heard_.contains(table); }
  bool is_full() const { return active_count_ >= capacity; }
  bool latches(const std::string& table) const {
    return rules_of(table).latch != config::Latching::none;
  }
  /// By id, when a latch last ended, at the earliest. Only for tables that gateways share, so that
  /// one which has been away cannot bring it back.
  const std::map<std::string, TimePoint>& closings() const { return closings_; }
  /// A stored time may be any time ago, while the calendar is behind.
  TimePoint earliest_of(TimePoint time) const {
    return clock_.is_of_unknown_age(time) ? long_ago : time;
  }
  /// Rises with each change.
  std::uint64_t revision() const { return revision_; }
  /// That of the last change to an emergency.
  std::uint64_t emergency_revision() const { return emergency_revision_; }

  // For the logic.
  void follow(const std::vector<config::AlarmTable>& tables);
  struct Onset {
    TimePoint earliest;  // before now if it came through a gap
    /// Alarms from one message are first-out together. Without it, nobody knows which came first.
    std::optional<std::uint64_t> message;
    TimePoint began_after = long_ago;
  };
  /// One that is active already keeps its time and acknowledgement.
  void raise(const AlarmFacts& facts, const Onset& onset, TimePoint now);
  /// Its cause has gone, no sooner than `earliest`. That ends it, unless its table latches.
  void clear(const std::string& id, TimePoint earliest, TimePoint now);
  /// After a reload or a restart: ends the alarms that `has_cause` no longer vouches for. Latched
  /// ones stay, or are set aside while `has_row` says that the plant file lacks them.
  using Test = std::function<bool(const AlarmFacts&)>;
  void withdraw_unless(const Test& has_cause, const Test& has_row, TimePoint now);
  void set_verified(const std::string& id, bool verified);
  void set_table_verified(const std::string& table, bool verified);
  void note_heard(const std::string& table) {
    if (heard_.insert(table).second) ++revision_;
  }
  /// The ids of those that have changed since the last call.
  std::set<std::string> take_changed() { return std::exchange(changed_, {}); }

  // For people. Each is false if it changes nothing.
  bool acknowledge(const std::string& id, const Acknowledgement& word, const Cause& cause);
  /// Ends one that only its latch holds.
  bool reset(const std::string& id, const Acknowledgement& word, const Cause& cause);
  /// Another gateway holds a latched alarm whose cause was missed here.
  void adopt(const AlarmFacts& facts, TimePoint since, TimePoint latched_at, const Cause& cause);
  /// Another gateway has ended the latch of that id. One whose cause went later stays.
  void take_closing(const std::string& id, TimePoint at, const Cause& cause);
  /// Another gateway has seen it begin anew, after it was acknowledged here.
  void renew(const std::string& id, const std::string& occurrence, TimePoint began_after,
             const Cause& cause, TimePoint now);
  /// Shelves it, or with a time that is over, unshelves it.
  bool decide_shelf(const std::string& id, Shelf shelf, const Cause& cause, TimePoint now);

  void clock_was_set(const ClockSetting& setting) override;
  void advance(TimePoint now);
  TimePoint due() const { return timers_.empty() ? never : std::get<0>(*timers_.begin()); }

  bool restore(std::string_view key, const std::string& document,
               const TimeConverter& converter) override;
  std::optional<std::string> document_of(std::string_view key,
                                         const TimeConverter& converter) const override;
  std::map<std::string, std::string> take_unclaimed(const TimeConverter& converter) override;

 private:
  static constexpr std::string_view alarm_prefix = "alarm/";
  static constexpr std::string_view shelf_prefix = "shelf/";
  static constexpr std::string_view closing_prefix = "closing/";

  /// What one table says of all its alarms.
  struct Rules {
    std::vector<config::Escalation> escalations;
    config::Latching latch = config::Latching::none;
    bool is_shared = false;
  };

  enum class Timer { escalation, shelf, linger };

  struct Group {
    std::size_t active = 0;
    std::optional<std::uint64_t> opened_by;
  };

  const Rules& rules_of(const std::string& table) const;
  Alarm* active(const std::string& id);
  Alarm& insert(Alarm alarm);
  void end(const std::string& id, const Cause& cause, TimePoint now);
  void forget(const std::string& id);
  TimePoint escalates_at(const Alarm& alarm) const;
  void change(Alarm& alarm, const std::function<void()>& how);
  /// False, and nothing changes, if the action does not apply in its state.
  bool act(
      Alarm& alarm, AlarmAction action, const std::function<void()>& besides = [] {});
  std::string new_occurrence();
  void put_shelf(const std::string& id, const std::optional<Shelf>& shelf);
  void follow_shelf(const std::string& id, TimePoint now);
  void on_shelf_timer(const std::string& id, TimePoint now);
  void tell(AlarmEvent::Kind kind, const std::string& id, const Cause& cause);
  static bool applies(const Acknowledgement& word, const Alarm* alarm);

  // alarm_latching.cpp
  void close(Alarm& alarm, TimePoint earliest, const Cause& cause);
  void note_closing(const std::string& id, TimePoint at);
  void bring_back(Alarm alarm, const Cause& cause);

  const Timekeeper& clock_;
  std::map<std::uint64_t, Alarm> alarms_;
  std::unordered_map<std::string, Alarm*> by_id_;
  std::unordered_map<std::string, Group> groups_;
  std::map<std::string, Shelf> shelves_;
  std::size_t shelved_count_ = 0;
  std::uint64_t occurrences_ = 0;
  std::map<std::string, Rules> rules_;  // by table
  std::map<std::string, TimePoint> closings_;
  std::map<std::string, Alarm> set_aside_;  // during a reload
  std::set<std::string> unverified_;
  std::set<std::string> heard_;
  std::set<std::string> changed_;
  std::set<std::tuple<TimePoint, Timer, std::string>> timers_;
  std::size_t active_count_ = 0;
  std::uint64_t last_number_ = 0;
  std::uint64_t revision_ = 1;
  std::uint64_t emergency_revision_ = 0;
};

}  // namespace signgate::logic
