#pragma once

#include <map>

#include "config/alarm_table.hpp"
#include "logic/records.hpp"

namespace signgate::logic {

// What the stored state knows a part of the plant file by. It says what makes that part the same
// one after an edit, and does not depend on any text for people.

struct StoredId {
  bool matches(std::string_view stored) const { return stored == json || stored == former; }

  std::string json;    // an object
  std::string former;  // the JSON string by which earlier versions knew it
};

/// A counter, or a value whose change sets something off.
StoredId id_of_value(const config::Variable& variable);
/// With all its tests and parts.
StoredId id_of_trigger(const config::Condition& when, const config::Variables& variables);

// Of latches. A `place` is the way to a condition, such as "sign/hot/0".

/// It has the subject but not the limits, so that editing a limit does not drop a live alarm until
/// its on-delay has run again.
StoredId id_of_test(const std::string& place, const config::Condition& when,
                    const config::Variables& variables);
/// For the latch which says that this test has had a value.
StoredId id_of_known(const StoredId& test);
StoredId id_of_combination(const std::string& place);
StoredId id_of_button(const config::AlarmTable& table, const config::AlarmButton& button);
/// For those of its rows that have this on-delay.
StoredId id_of_delays(const config::AlarmTable& table, Duration on_delay);

class Latches;

/// Stored booleans by name (such as each topic of a wildcard), with on- and off-delays. `set` is
/// the input, `on` the delayed output. Without delays it is plain stored memory, as for a deadband
/// or an ack button.
///
/// One that the plant file has lacked for a while comes back suspended: it is off until its input
/// is next known, and then goes on from where it was.
class Latch {
 public:
  /// Is told when a delay has run out.
  using Turned = std::function<void(const std::string& name, bool on, TimePoint now)>;

  Latch(Latches& owner, std::string key) : owner_(owner), key_(std::move(key)) {}

  void set(const std::string& name, bool set, TimePoint now);
  /// Sets it without the delay.
  void force_on(const std::string& name, TimePoint now);
  bool is_set(const std::string& name) const;
  bool is_on(const std::string& name) const { return value_at(states_, name).on; }
  bool is_any_on() const { return on_count_ > 0; }
  /// Of those that are set or on.
  Words names() const { return keys_in(states_); }
  /// None is set or on.
  bool is_idle() const { return states_.empty(); }
  void forget_suspended();

  struct Turn {
    bool is_on = false;
    TimePoint at;
  };
  /// When is_any_on() changes, unless an input does first.
  std::optional<Turn> next_turn() const;

 private:
  friend class Latches;

  struct State {
    bool set = false;
    bool on = false;
    TimePoint changed_at = never;  // of `set`; never for a delay that is to start afresh
    TimePoint suspended_at = never;
  };
  using States = std::map<std::string, State>;

  TimePoint due_of(const State& state) const;
  void follow(States::iterator entry, TimePoint now);
  void resume(const std::string& name, bool set, TimePoint now);

  Latches& owner_;
  std::string key_;  // JSON
  config::Delays delays_;
  Turned turned_;
  States states_;
  States suspended_;
  std::size_t on_count_ = 0;
};

/// All latches of the plant, which outlive reloads and restarts.
class Latches final : public Records {
 public:
  /// Before a new logic is made.
  void release_all();
  /// With what the last one of that id knew.
  Latch& claim(
      const StoredId& id, TimePoint now, config::Delays delays = {},
      Latch::Turned turned = [](auto&&...) {});

  void advance(TimePoint now);
  TimePoint due() const { return timers_.empty() ? never : std::get<0>(*timers_.begin()); }

  std::map<std::string, std::string> take_unclaimed(const TimeConverter& times) override;
  void clock_was_set(const ClockSetting& setting) override;
  bool restore(std::string_view key, const std::string& document,
               const TimeConverter& times) override;
  std::optional<std::string> document_of(std::string_view key,
                                         const TimeConverter& times) const override;

 private:
  friend class Latch;

  void save_state(const Latch& latch, const std::string& name);
  void save_all_of(const Latch& latch);
  static std::string document_of(const Latch::State& state, const TimeConverter& times);

  std::map<std::string, Latch> latches_;
  std::set<std::tuple<TimePoint, Latch*, std::string>> timers_;
};

}  // namespace signgate::logic
